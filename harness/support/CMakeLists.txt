northmark_module(support USES northmark::codec external::fmt Threads::Threads)
