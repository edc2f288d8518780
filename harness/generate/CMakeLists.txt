northmark_module(generate USES northmark::geodesy northmark::records northmark::stream_rules TESTS_USE northmark::check)
