#pragma once

#include <map>

#include "harness/io/blocks/block_recogniser.hpp"
#include "harness/io/recording.hpp"

namespace northmark::io_detail {

/// "--skip-head 2 --skip-tail 8"
[[nodiscard]] std::string flags_for(Wrapper wrapper);

/// What a recording has to say besides its packets and findings, in bounded memory.
class ReadingNotes {
public:
    static constexpr std::size_t most_named = 1000;
    static constexpr std::size_t most_hints = 50;

    /// Counts for the same traffic and reason add up.
    void add_skipped(const SkippedTraffic& traffic);
    /// A hint that was given before is dropped.
    void add_hint(std::string hint);
    /// All flows with the same wrapper share one hint.
    void add_wrapped_flow(Wrapper wrapper, const std::string& flow);

    [[nodiscard]] std::vector<SkippedTraffic> skipped() const;
    [[nodiscard]] std::vector<std::string> hints() const;

private:
    struct WrappedFlows {
        std::string first;
        std::uint64_t count = 0;
    };

    std::map<Wrapper, WrappedFlows> wrapped_;
    std::vector<SkippedTraffic> named_;
    std::uint64_t unnamed_packets_ = 0;
    std::vector<std::string> hints_;
};

/// What the reader of one input works with.
struct ReadContext {
    const InputOptions& options;
    BlockRecogniser& recogniser;
    ReadingNotes& notes;
    std::uint32_t input = 0;
    std::string name;
    Recording::FindingHandler on_finding;

    void report(CaptureRule rule, std::optional<std::uint64_t> packet,
                std::optional<std::uint64_t> offset, std::string message) const {
        on_finding({rule, input, packet, offset, std::move(message)});
    }
};

}  // namespace northmark::io_detail
