northmark_module(scenario
    USES northmark::check northmark::diff northmark::evaluate northmark::decoders northmark::replay
         northmark::systems northmark::specs northmark::generate northmark::yaml PkgConfig::RE2)
