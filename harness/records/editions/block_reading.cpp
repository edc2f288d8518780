#include "harness/records/editions/block_reading.hpp"

#include <algorithm>

#include "northmark/codec/visit.hpp"

namespace northmark {

namespace {

std::uint64_t mixed(std::uint64_t hash, std::uint64_t more) {
    constexpr std::uint64_t odd = 0x9E37'79B9'7F4A'7C15;
    return std::rotl((hash ^ more) * odd, 29);
}

std::uint64_t hash_of_name(const Field& item) {
    return std::hash<std::string_view>()(item.name);
}

template <typename Take>
void for_each_item(const Record& record, const Field* left_out, const Take& take) {
    for (std::uint64_t frns = record.frns(); frns != 0;) {
        const auto& slot = record.uap_table().slots[take_lowest(frns)];
        if (slot.field != left_out && slot.field != &record.edition().rfs()) {
            take(*slot.field, record.item_extent(slot.item));
        }
    }
}

struct LayoutHash : RecordVisitor {
    std::uint64_t hash = 0;

    void element(const Value& value) {
        if (!value.is_zero()) {
            // By its last bit, so that a number which was made wider counts as the same.
            hash = mixed(mixed(hash, value.bit() + value.field().bits), value.raw());
        }
    }
};

}  // namespace

Fit fit_of(const Fault& fault) {
    if (fault.presence != nullptr) {
        return Fit::clean;
    }
    switch (fault.rule) {
        case Rule::fspec_empty:
        case Rule::fspec_spare:
        case Rule::uap_selector:
        case Rule::rfs_invalid:
        case Rule::item_truncated:
        case Rule::item_extent:
        case Rule::item_subfield:
        case Rule::item_length:
            return Fit::broken;
        case Rule::field_range:
        case Rule::message_type:
            return Fit::faulty;
        case Rule::field_code:
        case Rule::field_spare:
            return Fit::doubtful;
        default:
            return Fit::clean;
    }
}

bool has_only_legal_values(const std::vector<Fault>& faults) {
    return std::ranges::all_of(faults, [](const Fault& fault) {
        return fault.presence != nullptr || fault.rule == Rule::fspec_padding ||
               fault.rule == Rule::block_records;
    });
}

void BlockReading::clear() {
    std::vector<Item> kept = std::move(items);
    kept.clear();
    *this = {.items = std::move(kept)};
}

void BlockReading::add(const Record& record, const std::vector<Fault>& faults,
                       const Field* left_out) {
    const std::size_t first = items.size();
    for_each_item(record, left_out, [&](const Field& item, auto extent) {
        items.push_back({&item, extent.begin});
        names = mixed(names, hash_of_name(item));
    });
    for (const Fault& fault : faults) {
        if (left_out != nullptr && fault.field != nullptr && fault.field->item == left_out->item) {
            continue;
        }
        const Fit own = fit_of(fault);
        fit = std::max(fit, own);
        value_errors += own == Fit::faulty ? 1 : 0;
        missing_items += fault.rule == Rule::presence_missing && !fault.advisory ? 1 : 0;
        const bool is_odd = own == Fit::doubtful || fault.rule == Rule::field_charset;
        for (Item& item : std::span(items).subspan(first)) {
            if (fault.field != nullptr && fault.field->item == item.field->item) {
                item.penalty +=
                    own == Fit::faulty ? error : static_cast<unsigned>(is_odd) * warning;
            }
        }
    }
}

void BlockReading::add_layouts(const Record& record, const Field* left_out, std::uint64_t varying) {
    for_each_item(record, left_out, [&](const Field& field, auto extent) {
        LayoutHash layout{{}, mixed(hash_of_name(field), extent.begin)};
        if ((varying & bit_at(field.item)) != 0) {
            visit(record, field, extent, layout);
        }
        layouts = mixed(layouts, layout.hash);
        const auto item =
            std::ranges::lower_bound(items, std::size_t{extent.begin}, {}, &Item::begin);
        item->layout = layout.hash;
    });
}

unsigned BlockReading::penalty_beside(const BlockReading& other) const {
    unsigned penalty = names == other.names ? 0 : missing_items * error;
    for (const Item& item : items) {
        const auto same = item.penalty == 0
                              ? other.items.end()
                              : std::ranges::lower_bound(other.items, item.begin, {}, &Item::begin);
        penalty += same == other.items.end() || same->layout != item.layout ? item.penalty : 0;
    }
    return penalty;
}

}  // namespace northmark
