northmark_module(network USES northmark::support)
