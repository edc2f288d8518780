northmark_module(bench USES northmark::values northmark::systems
                 TESTS_USE northmark::generate BENCHMARKS_USE northmark::generate)
