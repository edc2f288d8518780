northmark_module(support USES northmark::codec fmt::fmt Threads::Threads)
