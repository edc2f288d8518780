#include "northmark/codec/record_reader.hpp"

namespace northmark {

bool RecordReader::stop(const Fault& fault) {
    fault_ = fault;
    fault_->offset += record_.block_.offset;
    return false;
}

bool RecordReader::stop_at_spare(std::uint64_t spare_frns) {
    const std::size_t slot = take_lowest(spare_frns);
    return stop({.rule = Rule::fspec_spare,
                 .offset = record_.begin_ + slot / detail::slots_per_fx_octet,
                 .found = slot + 1});
}

bool RecordReader::stop_at_fspec(std::size_t size) {
    const Bytes data = record_.block_.octets;
    const std::size_t begin = record_.end_;
    if (size == 0) {
        return stop(detail::truncation(nullptr, data, begin, data.size() - begin + 1));
    }
    return stop(
        {.rule = Rule::fspec_empty, .offset = begin, .size = static_cast<std::uint32_t>(size)});
}

[[gnu::always_inline]] inline bool RecordReader::walk_items(std::uint64_t frns) {
    const detail::UapTable& uap = *record_.uap_;
    const Bytes data = record_.block_.octets;
    if ((frns & ~uap.defined_frns) != 0) [[unlikely]] {
        return stop_at_spare(frns & ~uap.defined_frns);
    }
    std::size_t at = record_.end_;
    std::uint64_t present = record_.present_;
    while (frns != 0) {
        const detail::UapSlot& slot = uap.slots[take_lowest(frns)];
        std::size_t size = slot.fixed_size;
        if (size == 0 && slot.fx_step != 0) {
            size = detail::fx_chain_size(data, at, slot.fx_step);
        }
        if (size == 0 || at + size > data.size()) [[unlikely]] {
            // RFS adds to the items that are present.
            record_.present_ = present;
            size = measure_item(*slot.field, at);
            if (size == 0) {
                return false;
            }
            present = record_.present_;
        }
        record_.extents_[slot.item] = detail::extent_of(at, size);
        present |= slot.item_bit;
        at += size;
    }
    record_.present_ = present;
    record_.end_ = at;
    return true;
}

void RecordReader::inherit_source() {
    record_.inherited_source_ = record_.source();
}

bool RecordReader::walk() {
    const Edition& edition = *record_.edition_;
    const Bytes data = record_.block_.octets;
    if (edition.definition().inherits_source) [[unlikely]] {
        inherit_source();
    }
    const std::size_t begin = record_.end_;
    const detail::Indicator fspec = detail::read_fx_indicator(data, begin);
    if (fspec.slots == 0) [[unlikely]] {
        return stop_at_fspec(fspec.size);
    }
    record_.begin_ = begin;
    record_.end_ = begin + fspec.size;
    record_.fspec_size_ = fspec.size;
    record_.frns_ = fspec.slots;
    record_.present_ = 0;
    record_.uap_ = edition.uap_tables().data();
    return edition.uap_selector() == nullptr ? walk_items(fspec.slots) : walk_to_selector();
}

[[gnu::noinline]] bool RecordReader::walk_to_selector() {
    const Field& selector = *record_.edition_->uap_selector();
    const unsigned selector_slot = record_.uap_->slot_of_item[selector.item];
    const std::uint64_t common_frns = low_bits(selector_slot + 1);
    if (!walk_items(record_.frns_ & common_frns)) {
        return false;
    }
    const auto value = record_.get(selector);
    if (!value) {
        return stop({.rule = Rule::uap_selector,
                     .offset = record_.begin_,
                     .size = static_cast<std::uint32_t>(record_.fspec_size_),
                     .field = &selector});
    }
    const detail::UapTable* uap = record_.edition_->uap_table_for(value->raw());
    if (uap == nullptr) {
        return stop({.rule = Rule::uap_selector,
                     .offset = value->bit() / 8,
                     .field = &selector,
                     .found = value->raw(),
                     .available = 1});
    }
    record_.uap_ = uap;
    return walk_items(record_.frns_ & ~common_frns);
}

[[gnu::noinline]] std::size_t RecordReader::measure_item(const Field& item, std::size_t begin) {
    if (item.item == detail::rfs_item) {
        return measure_rfs(begin);
    }
    Fault fault;
    const std::size_t size = detail::measure(item, record_.block_.octets, begin, fault);
    if (size == 0) {
        stop(fault);
    }
    return size;
}

std::size_t RecordReader::measure_rfs(std::size_t begin) {
    const Bytes data = record_.block_.octets;
    const Field& rfs = record_.edition_->rfs();
    std::size_t at = begin + 1;
    for (unsigned left = at <= data.size() ? octet_at(data, begin) : 1; left > 0; --left) {
        if (at >= data.size()) {
            stop(detail::truncation(&rfs, data, begin, at + 1 - begin));
            return 0;
        }
        const unsigned frn = octet_at(data, at);
        const bool is_in_uap = frn >= 1 && frn <= detail::most_slots;
        const Field* item = is_in_uap ? record_.uap_->slots[frn - 1].field : nullptr;
        if (item == nullptr || !detail::is_standard_item(*item)) {
            stop({.rule = Rule::rfs_invalid, .offset = at, .field = &rfs, .found = frn});
            return 0;
        }
        const std::size_t size = measure_item(*item, at + 1);
        if (size == 0) {
            return 0;
        }
        if (!record_.has_item(*item)) {
            record_.extents_[item->item] = detail::extent_of(at + 1, size);
            record_.present_ |= bit_at(item->item);
        }
        at += 1 + size;
    }
    return at - begin;
}

}  // namespace northmark
