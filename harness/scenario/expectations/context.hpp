#pragma once

#include <functional>

#include "harness/records/editions/editions.hpp"
#include "harness/scenario/model/evidence.hpp"
#include "harness/scenario/model/scenario.hpp"
#include "reports/model/run_result.hpp"

namespace northmark::scenarios {

/// Where and when a record was seen. It is far smaller than a `Record`.
struct TimedRecord {
    Duration time{0};
    std::uint32_t packet = 0;
    std::uint32_t offset = 0;  ///< In the packet.
    const Edition* edition = nullptr;
    Block block;

    [[nodiscard]] Record record() const;
};

/// "at 1.5 s, packet 12: CAT010 {...}"
[[nodiscard]] std::string to_string(const TimedRecord& seen);

struct Outcome {
    bool holds = false;
    std::string expected;
    std::string observed;
    std::string nearest;
    std::string symptom;  ///< See `EvaluatedExpectation`.
    std::optional<CheckResult> check;
    std::optional<LatencySummary> latency;
};

using TakeRecord = std::function<void(const TimedRecord&, const Record&)>;

/// One expectation before the evidence.
struct ExpectationContext {
    const Scenario& scenario;
    const Evidence& evidence;
    std::vector<Editions>& editions;  ///< For each channel.
    const Expectation& expectation;
    Window window;      ///< The expectation's, perhaps moved by `slack`.
    Duration slack{0};  ///< To be added to every limit of time.

    [[nodiscard]] ChannelIndex channel() const { return *expectation.channel; }
    [[nodiscard]] const std::string& name_of(ChannelIndex index) const {
        return scenario.channels[index].name;
    }

    void each_record(ChannelIndex on, const Selection& selection, Window within,
                     const TakeRecord& take) const;
    /// The records that the expectation selects within `window`.
    void each_selected(const TakeRecord& take) const;

    /// Of all records on the channel, the one that comes closest to being selected, to lying
    /// `within`, and to matching `also`. Empty when there is none.
    [[nodiscard]] std::string nearest_record(Window within, const Expression* also = nullptr) const;
    [[nodiscard]] Outcome nothing_matched(std::string expected) const;
    /// Turns a outcome that holds for all records into a failure, if some octets that might have
    /// been selected cannot be decoded.
    [[nodiscard]] Outcome unless_damaged(Outcome outcome) const;
};

}  // namespace northmark::scenarios
