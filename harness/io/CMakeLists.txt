# The program loads libpcap when a filter first needs it: see detail/libpcap.hpp.
northmark_module(io
    USES northmark::support northmark::reports
         external::z external::bz2 external::lzma external::zstd ${CMAKE_DL_LIBS}
    TESTS_USE pcap::pcap
    BENCHMARKS_USE pcap::pcap)
