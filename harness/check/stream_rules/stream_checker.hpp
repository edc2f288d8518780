#pragma once

#include <functional>
#include <memory>

#include "harness/check/stream_rules/facts.hpp"
#include "harness/check/stream_rules/stream_finding.hpp"
#include "harness/check/stream_rules/thresholds.hpp"

namespace northmark {

struct StreamOptions {
    StreamThresholds thresholds;
    /// The inputs are feeds that run side by side, and make one stream. Otherwise each input is a
    /// stream of its own, which ends where the next begins.
    bool inputs_interleave = false;
    /// A filter has taken records out, so nothing is said of what is missing.
    bool is_filtered = false;
};

/// Applies the stream rules to records in their order, per source and in bounded memory.
///
///     checker.start_packet(packet);
///     checker.take(reader.read(record));  // for each of its records
///     checker.finish();                   // after the last packet
class StreamChecker {
public:
    using Handler = std::function<void(const StreamFinding&)>;

    /// `start_packet`, `take` and `finish` call `handler`.
    StreamChecker(const StreamOptions& options, Handler handler);
    ~StreamChecker();

    /// The payload is not looked at. A time in 1970 is taken as a mere time of day, or as made up
    /// from the records, and no latency is measured against it.
    void start_packet(const Packet& packet);
    void take(const RecordFacts& facts);
    /// Records were lost here for a reason that has its own finding: a block that could not be
    /// walked, or a fault of the capture. What they would have held is not reported as missing.
    void note_loss();
    /// Reports what only the end can show, and starts over.
    void finish();

    /// How many records had both a time of day and a dated capture time.
    [[nodiscard]] std::uint64_t records_with_latency() const;

private:
    class State;
    std::unique_ptr<State> state_;
};

}  // namespace northmark
