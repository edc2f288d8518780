northmark_module(yaml USES northmark::support northmark::reports external::yaml-cpp)
