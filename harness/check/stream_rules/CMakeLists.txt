northmark_module(stream_rules USES northmark::records TESTS_USE northmark::io)
