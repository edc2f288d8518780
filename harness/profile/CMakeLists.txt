northmark_module(profile
    USES northmark::recordings northmark::selection northmark::stream northmark::yaml)
