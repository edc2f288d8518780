northmark_module(inspect
    USES northmark::io northmark::records nlohmann_json::nlohmann_json)
