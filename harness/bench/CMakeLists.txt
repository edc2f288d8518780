northmark_module(bench USES northmark::values northmark::process
                 TESTS_USE northmark::traffic BENCHMARKS_USE northmark::traffic)
