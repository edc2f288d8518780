northmark_module(record USES northmark::recordings)
