northmark_module(network USES northmark::core)
