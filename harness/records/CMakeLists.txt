northmark_module(records USES northmark::support)
