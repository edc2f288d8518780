northmark_module(values USES northmark::records northmark::reports nlohmann_json::nlohmann_json)
