northmark_module(core USES northmark::codec external::fmt Threads::Threads)
