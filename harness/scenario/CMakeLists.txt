northmark_module(scenario
    USES northmark::check northmark::compare northmark::decoders northmark::faults
         northmark::process northmark::profile northmark::specs northmark::traffic northmark::yaml)
