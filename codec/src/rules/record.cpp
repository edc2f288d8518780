#include "northmark/codec/check.hpp"
#include "northmark/codec/requirement.hpp"
#include "rules/presence.hpp"

namespace northmark {
namespace {

using detail::Extent;

/// Checks what the items of one record hold. Offsets count from the start of its block.
class ItemChecker {
public:
    ItemChecker(const Record& record, std::vector<Fault>& faults)
        : record_(record), data_(record.block().octets), faults_(faults) {}

    /// False when a length disagrees with its content.
    [[gnu::noinline]] bool check_items(std::uint64_t frns) {
        const detail::UapTable& uap = record_.uap_table();
        while (frns != 0) {
            const detail::UapSlot& slot = uap.slots[take_lowest(frns)];
            const Extent extent = record_.item_extent(slot.item);
            if (slot.item == detail::rfs_item) {
                check_rfs(*slot.field, extent);
            } else {
                check_unit(*slot.field, extent);
            }
        }
        return lengths_agree_;
    }

private:
    void screen(const Field& unit, std::size_t begin, std::size_t size) {
        for (const detail::Screen& screen : unit.screens) {
            if (screen.end_octet > size) {
                return;
            }
            if (!screen.clears(bits_from(data_, begin * 8 + screen.bit_offset))) {
                check_field(*screen.field, begin);
            }
        }
    }

    [[gnu::noinline]] void check_field(const Field& field, std::size_t begin) {
        if (field.shape == Shape::choice) {
            check_field(record_.alternative(field), begin);
        } else if (field.shape == Shape::group) {
            for (const Field& part : field.parts) {
                check_field(part, begin);
            }
        } else {
            check_value(Value(field, data_, begin * 8 + field.bit_offset), faults_);
        }
    }

    void check_unit(const Field& unit, Extent extent) {
        if (unit.shape == Shape::compound) {
            detail::for_each_subfield(unit, data_, extent, [&](const Field& part, Extent at) {
                if ((unit.checked_slots & bit_at(part.slot)) != 0) {
                    check_unit(part, at);
                }
            });
        } else if (unit.shape == Shape::explicit_length) {
            check_explicit(unit, extent);
        } else if (unit.stride != 0) {
            check_repetitions(unit, extent);
        } else {
            screen(unit, extent.begin, extent.size);
            if (const std::size_t defined = unit.bits / 8; extent.size > defined) [[unlikely]] {
                faults_.push_back({.rule = Rule::item_extent,
                                   .offset = extent.begin + defined - 1,
                                   .field = &unit,
                                   .found = extent.size - defined});
            }
        }
    }

    void check_repetitions(const Field& unit, Extent extent) {
        if (extent.size < unit.parts.front().end_octet && !unit.structure->may_be_empty) {
            faults_.push_back(
                {.rule = Rule::item_repetition, .offset = extent.begin, .field = &unit});
        }
        const std::size_t count = unit.screens.empty() ? 0 : detail::repetitions(unit, extent);
        for (std::size_t done = 0; done < count; ++done) {
            screen(unit, extent.begin + done * unit.stride, extent.size);
        }
    }

    /// An empty one is legal, whatever its layout.
    void check_explicit(const Field& item, Extent extent) {
        if (item.parts.empty() || extent.size == 1) {
            return;
        }
        const Field& layout = item.parts.front();
        if (const Extent content = detail::layout_extent(item, data_, extent)) {
            check_unit(layout, content);
            return;
        }
        Fault cause;
        const std::size_t taken = detail::measure(layout, data_, extent.begin + 1U, cause);
        if (taken == 0 && cause.rule == Rule::item_subfield) {
            faults_.push_back(cause);
            return;
        }
        faults_.push_back({.rule = Rule::item_length,
                           .offset = extent.begin,
                           .field = &item,
                           .found = extent.size,
                           .available = taken == 0 ? 0 : taken + 1});
        lengths_agree_ = false;
    }

    void check_rfs(const Field& rfs, Extent extent) {
        if (extent.size == 1) {
            faults_.push_back(
                {.rule = Rule::item_repetition, .offset = extent.begin, .field = &rfs});
        }
        detail::for_each_rfs_entry(record_.uap_table(), data_, extent,
                                   [this](const Field& item, Extent at) { check_unit(item, at); });
    }

    const Record& record_;
    Bytes data_;
    std::vector<Fault>& faults_;
    bool lengths_agree_ = true;
};

/// The FRNs of the items that screens do not clear, and that so have to be checked in full.
std::uint64_t suspect_frns(const Record& record) {
    const detail::ScreenTable& table = record.uap_table().screen_table;
    std::uint64_t selected = 0;
    std::uint64_t frns = record.frns();
    for (const auto& by_frns : table.by_fspec_octet) {
        selected |= by_frns[frns % by_frns.size()];
        frns >>= detail::slots_per_fx_octet;
    }
    const Bytes data = record.block().octets;
    if (data.size() < word_octets) [[unlikely]] {
        return record.frns();
    }
    std::uint64_t suspects = record.frns() & table.unscreened_frns;
    while (selected != 0) {
        const detail::Screen& screen = table.screens[take_lowest(selected)];
        const Extent& extent = record.item_extent(screen.item);
        const std::size_t bit = std::size_t{extent.begin} * 8 + screen.bit_offset;
        if (screen.end_octet <= extent.size && !screen.clears(bits_from(data, bit))) [[unlikely]] {
            suspects |= bit_at(screen.slot);
        }
    }
    return suspects;
}

[[gnu::always_inline]] inline void check_framing(const Record& record, std::vector<Fault>& faults) {
    const std::uint64_t begin = record.offset_in_block();
    const RecordsPerBlock limit = record.edition().definition().records_per_block;
    if (limit != RecordsPerBlock::any && !record.is_first_in_block()) [[unlikely]] {
        faults.push_back({.rule = Rule::block_records,
                          .offset = begin,
                          .advisory = limit == RecordsPerBlock::one_advisory});
    }
    if (record.fspec().back() == std::byte{0}) [[unlikely]] {
        faults.push_back(
            {.rule = Rule::fspec_padding, .offset = begin + record.fspec().size() - 1});
    }
}

}  // namespace

[[gnu::flatten]] bool check_record(const Record& record, std::vector<Fault>& faults) {
    const std::size_t first_new = faults.size();
    check_framing(record, faults);
    const std::uint64_t suspects = suspect_frns(record);
    const bool is_trusted = suspects == 0 || ItemChecker(record, faults).check_items(suspects);
    detail::check_presence(record, faults);
    for (std::size_t index = first_new; index < faults.size(); ++index) {
        Fault& fault = faults[index];
        fault.offset += record.block().offset;
        if (fault.presence == nullptr) {
            fault.requirement = requirement_of(&record.edition(), info(fault.rule).id, fault.field);
        }
    }
    return is_trusted;
}

std::optional<Fault> length_fault(const Record& record) {
    std::vector<Fault> faults;
    if (ItemChecker(record, faults).check_items(record.frns() & record.uap_table().laid_out_frns)) {
        return std::nullopt;
    }
    Fault fault = *std::ranges::find(faults, Rule::item_length, &Fault::rule);
    fault.offset += record.block().offset;
    return fault;
}

std::size_t check_block(const Edition& edition, const Block& block, std::vector<Fault>& faults) {
    std::size_t count = 0;
    const BlockEnd end = for_each_record(edition, block, [&](const Record& record) {
        ++count;
        check_record(record, faults);
    });
    if (end.fault && !end.is_in_last_record) {
        faults.push_back(*end.fault);
        faults.back().requirement =
            requirement_of(&edition, info(end.fault->rule).id, end.fault->field);
    }
    return count;
}

Fault unknown_category(const Block& block) {
    return {.rule = Rule::category_unknown,
            .offset = block.offset,
            .found = number_of(block.category())};
}

}  // namespace northmark
