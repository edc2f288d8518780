northmark_module(compare USES northmark::reports northmark::selection)
