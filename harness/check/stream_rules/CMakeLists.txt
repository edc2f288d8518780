northmark_module(stream_rules USES northmark::support TESTS_USE northmark::records northmark::io)
