#include "harness/check/stream_rules/detail/copies.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include <fmt/core.h>

namespace northmark::stream_detail {
namespace {

constexpr std::uint64_t path_bits = 0xFF;
constexpr std::size_t fewest_fingerprint_slots = 64;
/// A record without a time may rightly come again, as a fixed target does with each turn.
constexpr double untimed_spans_per_second = 8;
constexpr std::uint64_t opening_records = 200;

std::uint64_t entry_of(std::uint64_t fingerprint) {
    return (fingerprint | bit_at(63)) & ~path_bits;
}

bool is_same_host(const Endpoint& left, const Endpoint& right) {
    return left.version == right.version &&
           std::memcmp(&left.address, &right.address, sizeof left.address) == 0;
}

Explanation describe_duplicate(const Figures& /*figures*/) {
    return {"each record once", "a copy of an earlier one, octet for octet"};
}

Explanation describe_redundancy(const Figures& /*figures*/) {
    return {"each record once",
            "a feed that comes twice, as from redundant LANs; the copies are left out of the "
            "stream rules"};
}

}  // namespace

/// The sender's port is left aside: some open a new socket for each datagram.
bool FeedPaths::Path::carries(const Packet& packet) const {
    if (input != packet.input || flow.has_value() != packet.flow.has_value()) {
        return false;
    }
    return !flow ||
           (flow->to.port == packet.flow->to.port && is_same_host(flow->to, packet.flow->to) &&
            is_same_host(flow->from, packet.flow->from));
}

std::string FeedPaths::Path::name() const {
    return flow ? to_string(*flow) : fmt::format("input {}", input + 1);
}

void FeedPaths::start_packet(const Packet& packet) {
    if (paths_.empty() || !paths_[current_].carries(packet)) {
        switch_path(packet);
    }
}

void FeedPaths::switch_path(const Packet& packet) {
    const auto found =
        std::ranges::find_if(paths_, [&](const Path& path) { return path.carries(packet); });
    const auto index = static_cast<std::size_t>(found - paths_.begin());
    if (found == paths_.end() && index <= path_bits) {
        paths_.push_back({packet.input, packet.flow});
    }
    current_ = static_cast<Number>(std::min<std::size_t>(index, path_bits));
}

void FeedPaths::tell_once(Number first, Number second, StreamFinding placed,
                          const RuleContext& context) {
    const std::size_t pair = std::size_t{std::min(first, second)} << 8 | std::max(first, second);
    if (reported_[pair]) {
        return;
    }
    reported_[pair] = true;
    if (first != second) {
        placed.flows = fmt::format(" ({} and {})", paths_[first].name(), paths_[second].name());
    }
    context.report(StreamRule::redundant_feed, std::move(placed), {}, describe_redundancy);
}

inline std::size_t RecentRecords::Span::slot_for(std::uint64_t entry) const {
    const std::size_t mask = slots.size() - 1;
    std::size_t index = entry >> 32 & mask;
    while (slots[index] != 0 && (slots[index] ^ entry) > path_bits) {
        index = (index + 1) & mask;
    }
    return index;
}

void RecentRecords::Span::clear(TableBudget& budget) {
    const std::size_t size = std::max(fewest_fingerprint_slots, std::bit_ceil(8 * used));
    if (slots.size() > 4 * size) {
        slots = std::vector<std::uint64_t>(size);
    } else {
        std::ranges::fill(slots, 0);
    }
    budget.used -= std::exchange(used, 0);
}

void RecentRecords::Span::grow() {
    const std::size_t size = std::max(fewest_fingerprint_slots, 2 * slots.size());
    for (const std::uint64_t entry : std::exchange(slots, std::vector<std::uint64_t>(size))) {
        if (entry != 0) {
            slots[slot_for(entry)] = entry;
        }
    }
}

std::optional<FeedPaths::Number> RecentRecords::find(std::int64_t number,
                                                     std::uint64_t fingerprint) const {
    const Span& span = spans_[static_cast<std::size_t>(number) % spans_.size()];
    if (span.number != number || span.used == 0) {
        return std::nullopt;
    }
    const std::uint64_t slot = span.slots[span.slot_for(entry_of(fingerprint))];
    return slot == 0 ? std::nullopt : std::optional(static_cast<FeedPaths::Number>(slot));
}

std::optional<FeedPaths::Number> RecentRecords::find_or_add(std::int64_t number,
                                                            const RecordFacts& facts,
                                                            FeedPaths::Number path,
                                                            RuleContext& context) {
    TableBudget& budget = context.record_budget;
    Span& span = spans_[static_cast<std::size_t>(number) % spans_.size()];
    if (span.number != number) [[unlikely]] {
        span.clear(budget);
        span.number = number;
    }
    if (budget.used >= budget.most && span.used != 0) [[unlikely]] {
        context.report_eviction(RuleContext::Memory::records, budget.most, facts);
        span.clear(budget);
    }
    if (4 * span.used >= span.slots.size()) [[unlikely]] {
        span.grow();
    }
    const std::uint64_t entry = entry_of(facts.fingerprint);
    std::uint64_t& slot = span.slots[span.slot_for(entry)];
    if (slot != 0) [[unlikely]] {
        return static_cast<FeedPaths::Number>(slot);
    }
    slot = entry | path;
    ++span.used;
    ++budget.used;
    return std::nullopt;
}

void RecentRecords::release(TableBudget& budget) {
    for (Span& span : spans_) {
        budget.used -= std::exchange(span, {}).used;
    }
}

/// A copy tells the same time as its original, so only one span need be searched.
inline std::optional<FeedPaths::Number> SourceCopies::find_original(const RecordFacts& facts,
                                                                    FeedPaths::Number path,
                                                                    RuleContext& context) {
    if (facts.has(RecordFacts::has_time)) [[likely]] {
        constexpr double shortest_window = 1e-3;
        const double window = std::max(context.thresholds.duplicate_window, shortest_window);
        return timed_.find_or_add(static_cast<std::int64_t>(facts.time / window), facts, path,
                                  context);
    }
    if (!context.arrival.time) {
        return std::nullopt;
    }
    const auto span = static_cast<std::int64_t>(context.arrival.seconds * untimed_spans_per_second);
    auto original = untimed_.find(span - 1, facts.fingerprint);
    if (!original) {
        original = untimed_.find_or_add(span, facts, path, context);
    }
    // Without a time or a position, two records may just have the same to say.
    return original == path && facts.position.coordinates == Coordinates::none ? std::nullopt
                                                                               : original;
}

bool SourceCopies::is_copy(const RecordFacts& facts, FeedPaths& paths, RuleContext& context) {
    if (++records_ == opening_records) [[unlikely]] {
        settle_opening(paths, context);
    }
    const auto original = find_original(facts, paths.current(), context);
    if (!original) [[likely]] {
        return false;
    }
    if (*original == paths.current()) {
        take_duplicate(facts, context);
    } else {
        paths.tell_once(*original, paths.current(), context.place(facts), context);
    }
    return true;
}

void SourceCopies::take_duplicate(const RecordFacts& facts, RuleContext& context) {
    if (is_doubled_) {
        return;
    }
    const bool may_be_doubled = !opening_copies_.empty() || records_ < opening_records / 4;
    if (records_ < opening_records && may_be_doubled) {
        opening_copies_.push_back(context.place(facts));
        opening_copies_.back().is_in_current_packet = false;
    } else {
        context.report(StreamRule::duplicate, context.place(facts), {}, describe_duplicate);
    }
}

/// Two LANs look like one flow where the recording has no addresses, or both have the same.
void SourceCopies::settle_opening(FeedPaths& paths, RuleContext& context) {
    constexpr std::size_t fewest_copies = 20;
    const std::vector<StreamFinding> copies = std::exchange(opening_copies_, {});
    const double share = static_cast<double>(copies.size()) / static_cast<double>(records_);
    if (copies.size() >= fewest_copies && share > 0.4 && share < 0.55) {
        is_doubled_ = true;
        paths.tell_once(paths.current(), paths.current(), copies.front(), context);
        return;
    }
    for (const StreamFinding& copy : copies) {
        context.report(StreamRule::duplicate, copy, {}, describe_duplicate);
    }
}

void SourceCopies::finish(FeedPaths& paths, RuleContext& context) {
    settle_opening(paths, context);
    timed_.release(context.record_budget);
    untimed_.release(context.record_budget);
}

}  // namespace northmark::stream_detail
