northmark_module(values USES northmark::selection northmark::reports nlohmann_json::nlohmann_json)
