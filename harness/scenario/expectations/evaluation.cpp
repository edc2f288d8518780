#include "harness/scenario/expectations/evaluation.hpp"

#include <fmt/core.h>

#include "harness/support/error.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {

Outcome ExpectationContext::nothing_matched(std::string expected) const {
    Outcome outcome{.expected = std::move(expected), .nearest = nearest ? to_string(*nearest) : ""};
    if (packets == 0) {
        outcome.observed = "nothing arrived on " + channel().name;
    } else if (undecodable_packets > 0 && !has_decoded_any) {
        outcome.observed = fmt::format(
            "{} on {} cannot be decoded as ASTERIX; for lines of text, give the channel 'content: "
            "text'",
            counted(packets, "packet"), channel().name);
    } else {
        outcome.observed = fmt::format(
            "no {} matched, in {} on {}", noun(),
            counted(packets, channel().carries_text() ? "line" : "packet"), channel().name);
        if (undecodable_packets > 0) {
            outcome.observed +=
                fmt::format("; {} cannot be decoded", counted(undecodable_packets, "packet"));
        }
    }
    return outcome;
}

void ExpectationContext::refuse_to_keep(std::string_view what) const {
    throw Error(fmt::format("had to give up: {}; raise 'keep' from {} bytes", what,
                            with_commas(scenario.kept_bytes)));
}

}  // namespace northmark::scenarios
