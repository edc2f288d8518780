northmark_module(systems USES northmark::support)
