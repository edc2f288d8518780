#pragma once

#include <cstdint>
#include <string_view>

namespace northmark {

enum class Container : std::uint8_t {
    pcap,
    pcapng,
    raw,         ///< Data blocks, one after another.
    ioss_final,  ///< Named "final".
    gps,
    oradis,
    rff,
    simple,  ///< ast-tool's text format.
    hex,
    pcap_microseconds,    ///< Named "pcap-us". It is read as `pcap`.
    final_with_sequence,  ///< Named "final-seq".
    rply,
};

[[nodiscard]] std::string_view to_string(Container container);

/// The usual end of its files' names, without the dot.
[[nodiscard]] std::string_view extension_of(Container container);

/// Throws `Error`, which lists the names, when there is no such container.
[[nodiscard]] Container container_named(std::string_view name);

}  // namespace northmark
