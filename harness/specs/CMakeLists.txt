northmark_module(specs USES northmark::support northmark::reports)
