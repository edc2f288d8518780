northmark_module(inspect
    USES northmark::recordings northmark::selection nlohmann_json::nlohmann_json)
