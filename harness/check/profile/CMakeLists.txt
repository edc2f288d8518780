northmark_module(profile
    USES northmark::geodesy northmark::io northmark::records northmark::stream_rules northmark::yaml)
