find_package(ZLIB REQUIRED)
find_package(BZip2 REQUIRED)
find_package(LibLZMA REQUIRED)
find_library(ZSTD_LIBRARY zstd REQUIRED)

northmark_module(recordings
    USES northmark::core northmark::reports pcap::pcap
         ZLIB::ZLIB BZip2::BZip2 LibLZMA::LibLZMA "${ZSTD_LIBRARY}")
