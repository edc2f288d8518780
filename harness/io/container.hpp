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
};

[[nodiscard]] std::string_view to_string(Container container);

/// Throws `Error`, which lists the names, when there is no such container.
[[nodiscard]] Container container_named(std::string_view name);

}  // namespace northmark
