#pragma once

#include <optional>
#include <span>
#include <vector>

#include "harness/check/detail/finding_counter.hpp"
#include "harness/check/detail/plots.hpp"
#include "harness/check/detail/source_table.hpp"
#include "harness/check/stream_rules/stream_checker.hpp"

namespace northmark::check_detail {

/// Takes checked batches in their order: applies the stream rules, counts every finding, and saves
/// the evidence.
class Collector {
public:
    /// `evidence` may be null.
    Collector(const std::vector<RecordingInput>& inputs, const Catalog& catalog,
              const CheckOptions& options, PacketWriter* evidence);
    Collector(const Collector&) = delete;
    Collector& operator=(const Collector&) = delete;

    void start_input(bool checks_stream) { checks_stream_ = checks_stream; }
    void collect(const Batch& batch);
    /// Reports what only the end of the input's stream can show.
    void end_stream();

    /// The first listed finding that fails the check, whatever is still to come. Null if none.
    [[nodiscard]] const ListedFinding* first_failure() const;
    [[nodiscard]] SourceTable& sources() { return sources_; }
    [[nodiscard]] CheckResult result() &&;

private:
    void collect_packet(const Batch& batch, const BatchPacket& entry,
                        std::span<const PacketEvent> events);
    void check_records(const Batch& batch, std::size_t end);
    [[gnu::noinline]] void count_finding(const PacketEvent& event);
    [[gnu::noinline]] void count_finding(const StreamFinding& finding);
    [[gnu::noinline]] void count_finding(const QueuedCaptureFinding& queued);
    /// Returns the finding's listing, if it gets one.
    ListedFinding* count_in_packet(const FindingKind& kind, std::uint64_t waiver_conditions,
                                   std::uint64_t offset, std::size_t size);
    void note_breach(const Requirement* requirement, std::optional<std::uint32_t> record);
    void mark(const FindingCounter::Counted& counted_as);

    const CheckOptions& options_;
    PacketWriter* evidence_;
    std::vector<CheckedInput> inputs_;
    FindingCounter findings_;
    SourceTable sources_;
    std::optional<Plots> plots_;
    StreamChecker stream_checker_;
    bool checks_stream_ = false;

    const Packet* packet_ = nullptr;  ///< The one being collected.
    bool packet_offends_ = false;
    struct Breaches {
        std::uint64_t records = 0;
        std::optional<std::uint32_t> last_record;  ///< In this batch.
    };
    std::map<const Requirement*, Breaches> breaches_;
    std::size_t records_checked_ = 0;      ///< Of the batch.
    std::uint64_t waiver_conditions_ = 0;  ///< Of the record being checked.
    /// The input and the packet that the capture's last finding was about.
    std::pair<std::uint32_t, std::optional<std::uint64_t>> damaged_packet_;
};

}  // namespace northmark::check_detail
