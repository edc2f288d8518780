northmark_module(replay USES northmark::network)
