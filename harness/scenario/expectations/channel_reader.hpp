#pragma once

#include "harness/records/record_loop.hpp"
#include "harness/scenario/model/channel.hpp"
#include "harness/scenario/model/observed.hpp"

namespace northmark::scenarios {

/// Calls `take(const Observed&)` for each record or line of a packet that went over `channel`, and
/// `miss` as `for_each_record` does. `lines` counts those of the channel.
template <typename Take, typename Miss>
void for_each_observed(const Channel& channel, const Packet& packet, Duration time,
                       Editions& editions, std::uint64_t& lines, Take take, Miss miss) {
    if (channel.content == ChannelContent::asterix) {
        for_each_record(
            packet, editions,
            [&](const Record& record) { take(Observed{time, packet.number, &record}); }, miss);
    }
    std::string_view rest(reinterpret_cast<const char*>(packet.payload.data()),
                          packet.payload.size());
    while (channel.carries_text() && !rest.empty()) {
        std::string_view line = rest.substr(0, rest.find('\n'));
        rest.remove_prefix(std::min(rest.size(), line.size() + 1));
        line.remove_suffix(line.ends_with('\r') ? 1 : 0);
        take(Observed{time, ++lines, nullptr, line});
    }
}

}  // namespace northmark::scenarios
