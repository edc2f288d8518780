#include "harness/scenario/model/expectation.hpp"

#include <algorithm>

namespace northmark::scenarios {

std::optional<ChannelIndex> Expectation::input_channel() const {
    if (const auto* decodes = as<Decodes>()) {
        return decodes->input;
    }
    return std::visit(
        [](const auto& kind) -> std::optional<ChannelIndex> {
            if constexpr (requires { kind.origin; }) {
                return kind.origin.channel;
            }
            return std::nullopt;
        },
        kind);
}

bool Expectation::needs_output() const {
    if (const auto* count = as<Count>()) {
        return !count->records.ask_for_absence();
    }
    if (const auto* rate = as<Rate>()) {
        return !rate->records_per_second.ask_for_absence();
    }
    return channel && as<Never>() == nullptr;
}

Duration Expectation::deadline(Duration input_end) const {
    const Duration window_end =
        std::max(window.from.value_or(Duration{0}), window.until.value_or(Duration{0}));
    if (const auto* recovers = as<Recovers>()) {
        return std::max(window_end, std::ranges::max(recovers->after) + recovers->within);
    }
    if (const auto* latency = as<Latency>()) {
        const auto longest = std::max({latency->p50, latency->p90, latency->p99, latency->max});
        return std::max(window_end, input_end + longest.value_or(Duration{0}));
    }
    return window_end;
}

}  // namespace northmark::scenarios
