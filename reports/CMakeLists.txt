northmark_module(reports USES northmark::codec fmt::fmt nlohmann_json::nlohmann_json)
