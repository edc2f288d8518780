northmark_module(process USES northmark::core)
