northmark_module(stream USES northmark::core)
