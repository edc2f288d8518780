northmark_module(recordings USES northmark::core northmark::reports pcap::pcap)
