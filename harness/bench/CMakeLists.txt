northmark_module(bench USES northmark::values northmark::systems northmark::decoders
                 TESTS_USE northmark::generate BENCHMARKS_USE northmark::generate)
