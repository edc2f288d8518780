#pragma once

#include <array>
#include <bitset>
#include <vector>

#include "harness/check/stream_rules/detail/rule_context.hpp"

namespace northmark::stream_detail {

/// Numbers the ways by which packets come, and tells of each pair that carries one feed.
class FeedPaths {
public:
    /// Paths past the last number share it.
    using Number = std::uint8_t;

    void start_packet(const Packet& packet);
    [[nodiscard]] Number current() const { return current_; }
    /// Reports stream.redundant-feed, unless it has for these two.
    [[gnu::noinline]] void tell_once(Number first, Number second, StreamFinding placed,
                                     const RuleContext& context);

private:
    struct Path {
        std::uint32_t input = 0;
        std::optional<Flow> flow;

        [[nodiscard]] bool carries(const Packet& packet) const;
        [[nodiscard]] std::string name() const;
    };

    [[gnu::noinline]] void switch_path(const Packet& packet);

    std::vector<Path> paths_;
    Number current_ = 0;
    std::bitset<256 * 256> reported_;
};

/// The fingerprints of the last few spans of time, each with the path that it came by.
class RecentRecords {
public:
    /// The path of an earlier record of that span with this fingerprint.
    [[nodiscard]] std::optional<FeedPaths::Number> find(std::int64_t span,
                                                        std::uint64_t fingerprint) const;
    /// As `find`; a record that is new is remembered.
    std::optional<FeedPaths::Number> find_or_add(std::int64_t span, const RecordFacts& facts,
                                                 FeedPaths::Number path, RuleContext& context);
    void release(TableBudget& budget);

private:
    /// Open addressing. A slot holds a fingerprint with the path in its lowest octet, or 0.
    struct Span {
        std::int64_t number = 0;
        std::size_t used = 0;
        std::vector<std::uint64_t> slots;

        [[nodiscard]] std::size_t slot_for(std::uint64_t entry) const;
        [[gnu::noinline]] void clear(TableBudget& budget);
        [[gnu::noinline]] void grow();
    };

    std::array<Span, 4> spans_;
};

/// One source's stream.duplicate and stream.redundant-feed.
class SourceCopies {
public:
    /// Whether the record has come before, and so is nothing to any other rule.
    bool is_copy(const RecordFacts& facts, FeedPaths& paths, RuleContext& context);
    void finish(FeedPaths& paths, RuleContext& context);

private:
    std::optional<FeedPaths::Number> find_original(const RecordFacts& facts, FeedPaths::Number path,
                                                   RuleContext& context);
    [[gnu::noinline]] void take_duplicate(const RecordFacts& facts, RuleContext& context);
    [[gnu::noinline]] void settle_opening(FeedPaths& paths, RuleContext& context);

    RecentRecords timed_;
    RecentRecords untimed_;
    std::uint64_t records_ = 0;
    /// Duplicates among the first records, held until it shows whether all come twice.
    std::vector<StreamFinding> opening_copies_;
    bool is_doubled_ = false;
};

}  // namespace northmark::stream_detail
