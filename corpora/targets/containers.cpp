#include <array>

#include "corpora/targets/invariants.hpp"
#include "corpora/targets/targets.hpp"
#include "harness/io/recording.hpp"
#include "harness/support/error.hpp"

namespace northmark::fuzzing {
namespace {

/// The low four bits name a container, or leave it to detection; the others are an option each.
InputOptions options_picked_by(std::byte octet) {
    constexpr std::array containers{
        Container::raw, Container::ioss_final, Container::gps, Container::oradis,
        Container::rff, Container::simple,     Container::hex, Container::final_with_sequence,
        Container::rply};
    const auto bits = std::to_integer<std::size_t>(octet);
    InputOptions options{.catalog = &built_in_definitions()};
    if (bits % 16 < containers.size()) {
        options.container = containers[bits % 16];
    }
    options.stamp = (bits & 0x10) != 0;
    options.skip = {.head = (bits & 0x20) != 0 ? 4U : 0U, .tail = (bits & 0x40) != 0 ? 2U : 0U};
    return options;
}

}  // namespace

void fuzz_containers(Bytes input) {
    if (input.empty()) {
        return;
    }
    unless_refused<Error>([&] {
        const auto recording = open_recording_bytes(input.subspan(1), options_picked_by(input[0]));
        // A few compressed octets can stand for gigabytes.
        constexpr std::size_t most_packets = 2000;
        for (std::size_t count = 0; count < most_packets; ++count) {
            const Packet* packet = recording->next();
            if (packet == nullptr) {
                break;
            }
            require(packet->number > 0, "packets count from 1");
            // For the sanitizer, which sees here whether all of the payload may be read.
            const Buffer copy(packet->payload.begin(), packet->payload.end());
        }
        return recording->hints();
    });
}

}  // namespace northmark::fuzzing
