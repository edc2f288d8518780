northmark_module(traffic USES northmark::editions northmark::stream TESTS_USE northmark::check)
