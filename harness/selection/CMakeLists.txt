northmark_module(selection USES northmark::editions)
