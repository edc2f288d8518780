#include "harness/replay/rewriting/rewriter.hpp"

#include <algorithm>

#include "harness/replay/rewriting/restamp.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/record_reader.hpp"
#include "northmark/codec/visit.hpp"

namespace northmark {
namespace {

CaptureTime expected_departure(const ScheduledPacket& packet, const RestampOptions& options) {
    const CaptureTime due = options.start + packet.due;
    if (options.clock == nullptr) {
        return due;
    }
    return (packet.paced ? due : std::max(due, options.clock->now())) +
           options.clock->wall_clock_step();
}

}  // namespace

Rewriter::Rewriter(std::unique_ptr<ScheduledSource> source, EditionOfBlock edition_of,
                   RewriteOptions options)
    : source_(std::move(source)), edition_of_(std::move(edition_of)), options_(std::move(options)) {
    counts_.values_set.resize(options_.assignments.size());
}

bool Rewriter::next(ScheduledPacket& packet) {
    if (!source_->next(packet)) {
        return false;
    }
    if (!options_.restamp && options_.assignments.empty()) {
        return true;
    }
    // Records are read from a copy, so that a new value cannot change how the rest is read.
    original_ = packet.payload;
    BlockReader blocks(original_);
    while (const auto block = blocks.next()) {
        rewrite_block(*block, packet);
    }
    counts_.undecodable_blocks += blocks.rest().empty() ? 0 : 1;
    return true;
}

void Rewriter::rewrite_block(const Block& block, ScheduledPacket& packet) {
    const Edition* edition = edition_of_(block);
    if (edition == nullptr || for_each_record(*edition, block, [](const Record&) {}).fault) {
        ++counts_.undecodable_blocks;
        return;
    }
    const auto rewritten = std::span(packet.payload).subspan(block.offset, block.octets.size());
    for_each_record(*edition, block, [&](const Record& record) {
        if (options_.restamp) {
            restamp(record, packet, rewritten);
        }
        if (!options_.assignments.empty()) {
            assign(record, rewritten);
        }
    });
}

void Rewriter::restamp(const Record& record, const ScheduledPacket& packet,
                       std::span<std::byte> block) {
    constexpr Duration plausible_latency = std::chrono::minutes{1};
    const RestampOptions& options = *options_.restamp;
    const CaptureTime captured = packet.recorded_time.value_or(CaptureTime{});
    const auto had = recorded_latency(record, captured);
    if (!had && !packet.recorded_time) {
        return;
    }
    const Duration kept = packet.recorded_time ? had.value_or(Duration{0}) : Duration{0};
    const Duration correction = had ? *had - options.latency.value_or(kept) : Duration{0};
    const Duration shift = expected_departure(packet, options) - captured + correction;
    if (shift_times_of_day(record, captured, shift, block)) {
        ++counts_.restamped_records;
        const bool is_stale = !options.latency && std::chrono::abs(kept) > plausible_latency;
        counts_.stale_records += is_stale ? 1 : 0;
    }
}

void Rewriter::assign(const Record& record, std::span<std::byte> block) {
    const AssignmentTable& table = assignments_in(record.edition());
    for_each_value(record, [&](const Value& value) {
        const auto index = table[value.field().index];
        if (index && overwrite(block, value, options_.assignments[*index].raw_for(value.field()))) {
            ++counts_.values_set[*index];
        }
    });
}

const Rewriter::AssignmentTable& Rewriter::assignments_in(const Edition& edition) {
    const auto [entry, is_new] = tables_.try_emplace(&edition, edition.fields().size());
    AssignmentTable& table = entry->second;
    for (std::size_t index = 0; is_new && index < options_.assignments.size(); ++index) {
        for (const Field& field : edition.fields()) {
            if (options_.assignments[index].applies_to(field)) {
                table[field.index] = index;
            }
        }
    }
    return table;
}

}  // namespace northmark
