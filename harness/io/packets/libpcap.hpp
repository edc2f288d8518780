#pragma once

#include <pcap/pcap.h>

namespace northmark::io_detail {

/// The calls of libpcap that compile and run a capture filter.
struct Libpcap {
    decltype(&::pcap_open_dead) open_dead;
    decltype(&::pcap_close) close;
    decltype(&::pcap_compile) compile;
    decltype(&::pcap_geterr) geterr;
    decltype(&::pcap_freecode) freecode;
    decltype(&::pcap_offline_filter) offline_filter;
};

/// Loads the library on first use, and throws `Error` if it is not installed. Linking it would
/// load D-Bus and systemd's libraries at every start, which takes longer than a small check.
[[nodiscard]] const Libpcap& libpcap();

}  // namespace northmark::io_detail
