northmark_module(faults USES northmark::replay)
