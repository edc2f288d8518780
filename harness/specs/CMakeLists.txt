northmark_module(specs USES northmark::core)
