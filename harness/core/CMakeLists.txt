northmark_module(core USES northmark::codec fmt::fmt Threads::Threads)
