#include "harness/io/container.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "harness/support/error.hpp"

namespace northmark {
namespace {

constexpr std::array<std::string_view, 12> container_names{"pcap", "pcapng",  "raw",       "final",
                                                           "gps",  "oradis",  "rff",       "simple",
                                                           "hex",  "pcap-us", "final-seq", "rply"};

}  // namespace

std::string_view to_string(Container container) {
    return container_names.at(static_cast<std::size_t>(container));
}

std::string_view extension_of(Container container) {
    return container == Container::raw
               ? "ast"
               : to_string(container == Container::pcap_microseconds ? Container::pcap : container);
}

Container container_named(std::string_view name) {
    const auto* const found = std::ranges::find(container_names, name);
    if (found == container_names.end()) {
        throw Error(fmt::format("there is no container '{}'; choose from {}", name,
                                fmt::join(container_names, ", ")));
    }
    return static_cast<Container>(found - container_names.begin());
}

}  // namespace northmark
