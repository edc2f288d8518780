northmark_module(traffic USES northmark::editions northmark::stream)
