#include "harness/check/stream_rules/stream_rule.hpp"

#include <array>

namespace northmark {
namespace {

constexpr std::string_view own_rule = "Northmark's own rule";

constexpr std::array<RuleInfo, stream_rule_count> stream_rule_table{{
    {"stream.time-order", Severity::warning, "a source's time of day steps back", own_rule},
    {"stream.duplicate", Severity::warning, "a record comes again, octet for octet", own_rule},
    {"stream.redundant-feed", Severity::warning, "the same records come on two flows", own_rule},
    {"stream.latency", Severity::warning, "a time of day is far from the capture time", own_rule},
    {"stream.gap", Severity::warning, "a busy source falls silent", own_rule},
    {"stream.update-cycle", Severity::warning, "a start of update cycle is missing",
     "CAT010 ed. 1.1, 4.7"},
    {"stream.periodic-status", Severity::warning, "a periodic status message is missing",
     "CAT010 ed. 1.1, 4.7"},
    {"stream.configuration-period", Severity::warning,
     "a configuration does not repeat within its stated period", "CAT016 ed. 1.0, I016/200"},
    {"stream.north-marker", Severity::warning, "a turn of the antenna has no north marker",
     "I002/000 and I034/000"},
    {"stream.sector-order", Severity::warning, "a sector crossing is missing or out of order",
     "I002/020 and I034/020"},
    {"stream.track-after-end", Severity::warning, "a track is updated after its end flag",
     own_rule},
    {"stream.address-shared", Severity::warning, "two live tracks have one aircraft address",
     own_rule},
    {"stream.id-repeated", Severity::warning, "two transmitters, or two receivers, have one id",
     "CAT016 ed. 1.0, I016/410 and I016/420"},
    {"stream.pair-unknown", Severity::warning, "a pair names no known transmitter or receiver",
     "CAT016 ed. 1.0, I016/300"},
    {"stream.position-jump", Severity::warning, "a track moves faster than any aircraft", own_rule},
    {"stream.velocity-scale", Severity::warning, "the Cartesian velocity is off by a steady factor",
     own_rule},
    {"stream.evicted", Severity::warning,
     "a memory limit was reached, so stream faults may have been missed", own_rule},
    {"stream.continuity", Severity::warning,
     "a source or a track does not keep to what it sent before", "the category's encoding rules"},
    {"stream.turn-count", Severity::warning,
     "a turn of the antenna has the wrong number of a message", "CAT034 ed. 1.29, 4.3"},
    {"stream.sector-time", Severity::warning,
     "the time of a sector crossing disagrees with its azimuth", "CAT034 ed. 1.29, 4.2.1"},
    {"stream.rotation-period", Severity::warning,
     "the stated rotation period is not the time between north markers", "CAT034 ed. 1.29, 5.2.5"},
}};

}  // namespace

const RuleInfo& info(StreamRule rule) {
    return stream_rule_table.at(static_cast<std::size_t>(rule));
}

std::span<const RuleInfo> stream_rules() {
    return stream_rule_table;
}

}  // namespace northmark
