northmark_module(check USES northmark::profile)
