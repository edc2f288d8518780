northmark_module(reports USES northmark::codec external::fmt nlohmann_json::nlohmann_json)
