northmark_module(yaml USES northmark::core northmark::reports yaml-cpp::yaml-cpp)
