northmark_module(decoders USES northmark::values TESTS_USE northmark::io northmark::specs)
