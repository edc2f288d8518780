northmark_module(diff USES northmark::reports northmark::records)
