northmark_module(profile
    USES northmark::io northmark::records northmark::stream_rules northmark::yaml)
