#include "harness/check/stream_rules/detail/rule_context.hpp"

#include <fmt/core.h>

#include "harness/records/units.hpp"
#include "northmark/codec/extents.hpp"
#include "northmark/codec/record_reader.hpp"
#include "northmark/codec/requirement.hpp"

namespace northmark::stream_detail {
namespace {

constexpr std::size_t most_remembered_records = 1'000'000;

Explanation describe_eviction(const Figures& figures) {
    constexpr std::array memories{"sources (the threshold max-sources)",
                                  "live tracks and addresses (the threshold max-tracks)",
                                  "records within the threshold duplicate-window",
                                  "transmitters and receivers of one source"};
    return {
        fmt::format("at most {} {}", figures[1], memories.at(static_cast<std::size_t>(figures[0]))),
        "more; some are forgotten from here on, and their faults may be missed"};
}

}  // namespace

RuleContext::RuleContext(const StreamOptions& options, StreamChecker::Handler handler)
    : thresholds(options.thresholds),
      track_budget{static_cast<std::size_t>(options.thresholds.max_tracks)},
      record_budget{most_remembered_records},
      handler_(std::move(handler)),
      is_filtered_(options.is_filtered) {}

StreamFinding RuleContext::place(const RecordFacts& facts, Role role,
                                 std::size_t repetition) const {
    StreamFinding finding{.input = arrival.input,
                          .packet = arrival.number,
                          .time = arrival.time,
                          .offset = facts.offset,
                          .size = static_cast<std::uint32_t>(facts.octets.size()),
                          .category = facts.category,
                          .edition = facts.edition};
    if (facts.has(RecordFacts::has_source)) {
        finding.source = facts.source;
    }
    if (role == Role::none) {
        return finding;
    }
    const Record record = record_of(facts);
    for (const Field* field : facts.edition->fields_with(role)) {
        const auto value = record.get(*field, repetition);
        // Of several times of day, the latest is the one that is checked.
        const auto is_meant = [&] {
            return role != Role::time ||
                   std::abs(step_in_day(facts.time + facts.sent_after, value->number())) < 0.005;
        };
        if (value && is_meant()) {
            finding.field = field;
            finding.offset = record.block().offset + value->bit() / 8;
            finding.size = static_cast<std::uint32_t>((value->bit() % 8 + field->bits + 7) / 8);
            break;
        }
    }
    return finding;
}

void RuleContext::report(StreamRule rule, StreamFinding placed, const Figures& figures,
                         DescribeFigures describe) const {
    placed.rule = rule;
    placed.figures = figures;
    placed.describe = describe;
    if (placed.defined_rule == nullptr) {
        placed.requirement = requirement_of(placed.edition, info(rule).id, placed.field);
    }
    handler_(placed);
}

void RuleContext::report_defined(const RecordFacts& facts, std::size_t index, double count) const {
    const CompiledPresence& compiled = facts.edition->stream_rules()[index];
    StreamFinding finding = place(facts);
    finding.field = compiled.expression.fields.front();
    finding.requirement = compiled.requirement;
    finding.defined_rule = compiled.rule;
    const bool is_count = compiled.rule->kind == PresenceRule::Kind::per_turn;
    report(is_count ? StreamRule::turn_count : StreamRule::continuity, std::move(finding), {count},
           nullptr);
}

void RuleContext::report_late(StreamRule rule, StreamFinding placed, const Figures& figures,
                              DescribeFigures describe) const {
    placed.is_in_current_packet = false;
    report(rule, std::move(placed), figures, describe);
}

void RuleContext::report_eviction(Memory memory, std::size_t limit, const RecordFacts& facts) {
    const unsigned bit = 1U << static_cast<unsigned>(memory);
    if ((reported_evictions_ & bit) == 0) {
        reported_evictions_ |= bit;
        report(StreamRule::evicted, place(facts),
               {static_cast<double>(memory), static_cast<double>(limit)}, describe_eviction);
    }
}

Record record_of(const RecordFacts& facts) {
    // The reader skips a header unread, and the three octets before a record are in its block.
    const Bytes as_block(facts.octets.data() - block_header_size,
                         facts.octets.size() + block_header_size);
    RecordReader reader(*facts.edition, Block{as_block, facts.offset - block_header_size});
    const Record* record = reader.next();
    if (record == nullptr) {
        throw std::logic_error("a record's octets did not outlive its facts");
    }
    return *record;
}

std::string seconds_text(double seconds) {
    return format_duration(std::chrono::round<Duration>(Seconds(seconds)));
}

}  // namespace northmark::stream_detail
