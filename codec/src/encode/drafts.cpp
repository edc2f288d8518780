// How a RecordBuilder keeps track of units: which are present, and how long each is.
#include <algorithm>
#include <utility>

#include "northmark/codec/record_builder.hpp"

namespace northmark {

RecordBuilder::RecordBuilder(const Edition& edition)
    : edition_(&edition), fields_(edition.fields()), drafts_(fields_.size()) {}

void RecordBuilder::clear() {
    std::uint64_t items = std::exchange(items_, 0);
    if ((items & bit_at(detail::rfs_item)) != 0) [[unlikely]] {
        items &= ~bit_at(detail::rfs_item);
        drop(edition_->rfs());
        rfs_entries_.clear();
    }
    while (items != 0) {
        const std::size_t item = take_lowest(items);
        Draft& draft = drafts_[item];
        if (draft.slots != 0) [[unlikely]] {
            drop(fields_[item]);
        }
        draft.is_present = false;
        draft.size = 0;
    }
    error_.reset();
}

void RecordBuilder::drop(const Field& unit) {
    Draft& draft = drafts_[unit.index];
    while (draft.slots != 0) {
        drop(unit.parts[take_lowest(draft.slots)]);
    }
    draft.is_present = false;
    draft.size = 0;
}

RecordBuilder::Draft& RecordBuilder::bring_in(const Field& unit) {
    Draft& draft = drafts_[unit.index];
    if (draft.is_present) {
        return draft;
    }
    draft.is_present = true;
    if (unit.parent == nullptr) {
        items_ |= bit_at(unit.item);
    } else {
        bring_in(*unit.parent).slots |= bit_at(unit.slot);
    }
    const bool has_count = unit.shape == Shape::repetitive || unit.shape == Shape::explicit_length;
    grow(draft, has_count ? 1 : unit.end_octet);
    return draft;
}

void RecordBuilder::grow(Draft& draft, std::size_t size) {
    // Kept in whole words, which is how `write_bits` is fastest. The rest of the last is zero.
    constexpr std::size_t word = word_octets;
    const std::size_t zeroed = (draft.size + word - 1) / word * word;
    const std::size_t needed = (size + word - 1) / word * word;
    if (draft.octets.size() < needed) {
        draft.octets.resize(needed);
    }
    for (std::size_t at = zeroed; at < needed; at += word) {
        std::memset(&draft.octets[at], 0, word);
    }
    draft.size = std::max(draft.size, size);
}

RecordBuilder::Draft* RecordBuilder::make_room(const Field& field, std::size_t repetition) {
    const Field& unit = *field.unit;
    constexpr std::size_t largest_count = 255;
    const bool is_counted = unit.shape == Shape::repetitive;
    std::size_t size = field.end_octet;
    if (unit.stride != 0) {
        const std::size_t most = is_counted ? largest_count : largest_block_size / unit.stride;
        if (repetition >= most) {
            refuse(unit, "it holds " + std::to_string(most) + " repetitions at most");
            return nullptr;
        }
        size = (is_counted ? 1 : 0) + (repetition + 1) * unit.stride;
    } else if (repetition != 0) {
        refuse(field, "it is not repeated");
        return nullptr;
    }
    Draft& draft = bring_in(unit);
    if (size > draft.size) {
        const bool is_extended = unit.shape == Shape::extended;
        grow(draft, is_extended ? *std::ranges::lower_bound(unit.part_ends, size) : size);
    }
    return &draft;
}

/// Brings in the part of its item that holds a direct element.
void RecordBuilder::reach(const Field& element) {
    const Field& item = *element.unit;
    Draft& draft = drafts_[element.item];
    const std::size_t size = item.fx_step == 1 ? element.end_octet : item.fixed_size;
    if (size == 0 || size > word_octets || draft.octets.empty()) [[unlikely]] {
        make_room(element, 0);
        return;
    }
    if (!draft.is_present) {
        std::memset(draft.octets.data(), 0, word_octets);
        draft.is_present = true;
        items_ |= bit_at(element.item);
    }
    draft.size = size;
}

RecordBuilder& RecordBuilder::add(FieldRef field, std::size_t repetition) {
    const Field* found = look_up(field);
    if (found != nullptr && found->is_unit()) {
        bring_in(*found);
    } else if (found != nullptr && found->item != detail::rfs_item &&
               found->shape != Shape::spare) {
        make_room(*found, repetition);
    }
    return *this;
}

RecordBuilder& RecordBuilder::remove(FieldRef field) {
    const Field* found = look_up(field);
    if (found == nullptr) {
        return *this;
    }
    const Field& unit = *found->unit;
    drop(unit);
    if (unit.parent == nullptr) {
        items_ &= ~bit_at(unit.item);
    } else {
        drafts_[unit.parent->index].slots &= ~bit_at(unit.slot);
    }
    if (unit.item == detail::rfs_item) {
        rfs_entries_.clear();
    }
    return *this;
}

RecordBuilder& RecordBuilder::assign(const Record& record) {
    clear();
    if (&record.edition() != edition_) {
        error_ = EncodeError{"", "the record is of " + to_string(record.edition())};
        return *this;
    }
    const Bytes data = record.block().octets;
    const detail::UapTable& uap = record.uap_table();
    for (std::uint64_t frns = record.frns(); frns != 0;) {
        const Field& item = *uap.slots[take_lowest(frns)].field;
        const detail::Extent extent = record.item_extent(item.item);
        if (item.item != detail::rfs_item) {
            copy_unit(item, data, extent);
            continue;
        }
        bring_in(item);
        detail::for_each_rfs_entry(uap, data, extent, [&](const Field& entry, detail::Extent at) {
            const Bytes octets = data.subspan(at.begin, at.size);
            rfs_entries_.push_back({&entry, Buffer(octets.begin(), octets.end())});
        });
    }
    return *this;
}

void RecordBuilder::copy_unit(const Field& unit, Bytes data, detail::Extent extent) {
    Draft& draft = bring_in(unit);
    if (unit.shape == Shape::compound) {
        detail::for_each_subfield(unit, data, extent, [&](const Field& part, detail::Extent at) {
            copy_unit(part, data, at);
        });
        return;
    }
    if (unit.shape == Shape::explicit_length) {
        if (const detail::Extent content = detail::layout_extent(unit, data, extent)) {
            copy_unit(unit.parts.front(), data, content);
            return;
        }
    }
    grow(draft, extent.size);
    std::ranges::copy(data.subspan(extent.begin, extent.size), draft.octets.begin());
}

}  // namespace northmark
