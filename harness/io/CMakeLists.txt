northmark_module(io USES northmark::network northmark::records northmark::reports pcap::pcap
                         external::z external::bz2 external::lzma external::zstd)
