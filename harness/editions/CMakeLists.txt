northmark_module(editions USES northmark::core)
