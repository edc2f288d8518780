#include "harness/records/selection/selected_packets.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "harness/support/error.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/record_builder.hpp"
#include "northmark/codec/record_reader.hpp"

namespace northmark {

const Packet* SelectedPackets::next() {
    while (const Packet* packet = packets_.next()) {
        if (!selection_.admits(*packet)) {
            continue;
        }
        if (selection_.admits_all_records()) {
            return packet;
        }
        current_ = *packet;
        cut_down(packet->payload);
        if (!kept_.empty()) {
            current_.payload = kept_;
            return &current_;
        }
    }
    return nullptr;
}

void SelectedPackets::cut_down(Bytes payload) {
    kept_.clear();
    const bool looks_at_records = !selection_.sources.empty() || selection_.where;
    BlockReader blocks(payload);
    while (const auto block = blocks.next()) {
        if (!selection_.admits(block->category())) {
            continue;
        }
        if (!looks_at_records) {
            append(kept_, block->octets);
        } else if (const Edition* edition = editions_.of(*block)) {
            cut_down(*block, *edition);
        }
    }
    const Bytes stray = blocks.rest();
    if (!stray.empty() &&
        (!kept_.empty() || selection_.admits(static_cast<Category>(stray.front())))) {
        append(kept_, stray);
    }
}

void SelectedPackets::cut_down(const Block& block, const Edition& edition) {
    if (const auto admitted = selection_.admitted_in(block, edition, rows_);
        admitted != Selection::Admitted::some) {
        append(kept_, admitted == Selection::Admitted::all ? block.octets : Bytes{});
        return;
    }
    const std::size_t start = begin_block(kept_, block.category());
    std::optional<Source> source_in_force;
    const BlockEnd end = for_each_record(edition, block, [&](const Record& record) {
        if (selection_.admits(record)) {
            keep(record, source_in_force);
        }
    });
    const bool keeps_damage =
        end.fault && selection_.admits_damage(block.category(), leading_source(edition, block));
    if (keeps_damage) {
        append(kept_, end.rest);
    }
    if (!keeps_damage && kept_.size() == start + block_header_size) {
        kept_.resize(start);
    } else if (!end_block(kept_, start)) {
        throw Error(
            fmt::format("packet {}: the selected records overflow their block", current_.number));
    }
}

/// A record that inherited its SAC/SIC from one that is left out gets them written in.
void SelectedPackets::keep(const Record& record, std::optional<Source>& source_in_force) {
    const std::optional<Source> source = record.source();
    const bool is_orphan = source && source != source_in_force && !record.get(Role::sac);
    source_in_force = source;
    if (!is_orphan) {
        append(kept_, record.octets());
        return;
    }
    const Edition& edition = record.edition();
    RecordBuilder builder(edition);
    builder.assign(record)
        .set_raw(*edition.fields_with(Role::sac).front(), source->sac)
        .set_raw(*edition.fields_with(Role::sic).front(), source->sic);
    if (const auto error = builder.append_to(kept_)) {
        throw Error(fmt::format("packet {}: {}", current_.number, error->message()));
    }
}

}  // namespace northmark
