northmark_module(stream USES northmark::core TESTS_USE northmark::editions northmark::recordings)
