#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "harness/replay/edition_of_block.hpp"
#include "harness/replay/pacing/clock.hpp"
#include "harness/replay/pacing/scheduled_packet.hpp"
#include "harness/replay/rewriting/field_assignment.hpp"

namespace northmark {

class Record;

struct RestampOptions {
    CaptureTime start;  ///< As in `PacerOptions`.
    /// Gives the steps of the wall clock, and the time for packets that are not paced. Without it
    /// they count as sent when due.
    const ReplayClock* clock = nullptr;
    /// Gives every record this latency, in place of the recorded one. Where the packets have no
    /// time stamps, the recorded one counts as 0.
    std::optional<Duration> latency;
};

struct RewriteOptions {
    /// Moves every time of day, so that a record is as old when it leaves as when it was captured.
    std::optional<RestampOptions> restamp;
    std::vector<FieldAssignment> assignments;  ///< Applied after restamping; the last one wins.
};

struct RewriteCounts {
    std::uint64_t restamped_records = 0;
    /// Of those, the ones that kept a latency of over a minute, either way.
    std::uint64_t stale_records = 0;
    std::uint64_t undecodable_blocks = 0;   ///< Passed on unchanged.
    std::vector<std::uint64_t> values_set;  ///< For each assignment.
};

/// Changes fields in place. No other octet changes, and no item is added.
class Rewriter final : public ScheduledSource {
public:
    Rewriter(std::unique_ptr<ScheduledSource> source, EditionOfBlock edition_of,
             RewriteOptions options);

    bool next(ScheduledPacket& packet) override;

    /// Not to be read while `pace` runs.
    [[nodiscard]] const RewriteCounts& counts() const { return counts_; }

private:
    /// For each field of an edition, the index of its assignment, if it has one.
    using AssignmentTable = std::vector<std::optional<std::size_t>>;

    void rewrite_block(const Block& block, ScheduledPacket& packet);
    void restamp(const Record& record, const ScheduledPacket& packet, std::span<std::byte> block);
    void assign(const Record& record, std::span<std::byte> block);
    const AssignmentTable& assignments_in(const Edition& edition);

    std::unique_ptr<ScheduledSource> source_;
    EditionOfBlock edition_of_;
    RewriteOptions options_;
    RewriteCounts counts_;
    Buffer original_;
    std::map<const Edition*, AssignmentTable> tables_;
};

}  // namespace northmark
