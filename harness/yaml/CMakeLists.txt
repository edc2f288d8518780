northmark_module(yaml USES northmark::core northmark::reports external::yaml-cpp)
