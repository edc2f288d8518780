northmark_module(geodesy
    USES northmark::records northmark::reports external::GeographicLib nlohmann_json::nlohmann_json)
