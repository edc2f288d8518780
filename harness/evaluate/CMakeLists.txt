northmark_module(evaluate USES northmark::geodesy northmark::profile
                 BENCHMARKS_USE northmark::generate)
