northmark_module(decoders USES northmark::values northmark::diff northmark::yaml
                 TESTS_USE northmark::io northmark::specs)
