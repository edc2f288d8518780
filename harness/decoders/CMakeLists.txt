northmark_module(decoders USES northmark::values TESTS_USE northmark::recordings northmark::specs)
