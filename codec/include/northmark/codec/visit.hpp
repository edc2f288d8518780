#pragma once

#include "northmark/codec/record.hpp"

namespace northmark {

/// The calls that `visit` makes, each doing nothing. Derive from it and hide those you want.
/// A choice is shown as the alternative in force, an explicit item as its layout if it follows it.
struct RecordVisitor {
    /// A group, an extended item or a compound; also each entry of RFS.
    void open_object(const Field& /*field*/) {}
    void close_object(const Field& /*field*/) {}
    /// A repetitive item, or RFS.
    void open_array(const Field& /*field*/) {}
    void close_array(const Field& /*field*/) {}
    void element(const Value& /*value*/) {}
    /// The content of an explicit item, without the length octet.
    void opaque(const Field& /*field*/, Bytes /*content*/) {}
    /// The record holds something that the calls above do not show, so that its values alone would
    /// encode to other octets: padding, spare bits that are set, or parts that are not defined.
    void irregular() {}
    /// Comes first for each item and subfield, whose octets start at `extent.begin` in the block.
    /// True means that it has been dealt with whole, and gets none of the calls above.
    bool take_whole(const Field& /*unit*/, detail::Extent /*extent*/) { return false; }
};

namespace detail {

template <typename Visitor>
class RecordWalk {
public:
    RecordWalk(const Record& record, Visitor& visitor)
        : record_(record), data_(record.block().octets), visitor_(visitor) {}

    void items() {
        if (record_.fspec().back() == std::byte{0}) {
            visitor_.irregular();
        }
        const UapTable& uap = record_.uap_table();
        for (std::uint64_t frns = record_.frns(); frns != 0;) {
            const UapSlot& slot = uap.slots[take_lowest(frns)];
            const Extent extent = record_.item_extent(slot.item);
            if (slot.item == rfs_item) [[unlikely]] {
                rfs(*slot.field, extent);
            } else {
                unit(*slot.field, extent);
            }
        }
    }

    [[gnu::always_inline]] void unit(const Field& field, Extent extent) {
        if constexpr (requires { visitor_.take_whole(field, extent); }) {
            if (visitor_.take_whole(field, extent)) {
                return;
            }
        }
        if (field.fixed_size != 0) {
            fixed(field, extent.begin);
        } else {
            variable(field, extent);
        }
    }

private:
    [[gnu::noinline]] void variable(const Field& field, Extent extent) {
        if (field.shape == Shape::extended) {
            extended(field, extent);
        } else if (field.stride != 0) {
            repetitive(field, extent);
        } else if (field.shape == Shape::compound) {
            compound(field, extent);
        } else {
            explicit_item(field, extent);
        }
    }

    /// `begin` is the first octet of the unit, moved on by the repetitions before this one.
    [[gnu::always_inline]] void fixed(const Field& field, std::size_t begin) {
        if (field.shape == Shape::element) [[likely]] {
            visitor_.element(Value(field, data_, begin * 8 + field.bit_offset));
        } else if (field.shape != Shape::fx) {
            fixed_but_no_element(field, begin);
        }
    }

    void fixed_but_no_element(const Field& field, std::size_t begin) {
        if (field.shape == Shape::group) {
            visitor_.open_object(field);
            for (const Field& part : field.parts) {
                fixed(part, begin);
            }
            visitor_.close_object(field);
        } else if (field.shape == Shape::choice) {
            fixed(record_.alternative(field), begin);
        } else if (!all_zero(data_, begin * 8 + field.bit_offset, field.bits)) {
            visitor_.irregular();
        }
    }

    void extended(const Field& field, Extent extent) {
        visitor_.open_object(field);
        std::size_t shown_octets = 0;
        for (const Field& part : field.parts) {
            if (part.end_octet > extent.size) {
                break;
            }
            fixed(part, extent.begin);
            shown_octets = part.name.empty() ? shown_octets : part.end_octet;
        }
        if (*std::ranges::lower_bound(field.part_ends, shown_octets) != extent.size) {
            visitor_.irregular();
        }
        visitor_.close_object(field);
    }

    void repetitive(const Field& field, Extent extent) {
        visitor_.open_array(field);
        const std::size_t count = repetitions(field, extent);
        for (std::size_t done = 0; done < count; ++done) {
            fixed(field.parts.front(), extent.begin + done * field.stride);
        }
        visitor_.close_array(field);
    }

    void compound(const Field& field, Extent extent) {
        const std::size_t indicator_size = read_indicator(field, data_, extent.begin).size;
        if (field.structure->indicator_octets == 0 && indicator_size > 1 &&
            data_[extent.begin + indicator_size - 1] == std::byte{0}) {
            visitor_.irregular();
        }
        visitor_.open_object(field);
        for_each_subfield(field, data_, extent,
                          [this](const Field& subfield, Extent part) { unit(subfield, part); });
        visitor_.close_object(field);
    }

    void explicit_item(const Field& field, Extent extent) {
        if (const Extent content = layout_extent(field, data_, extent)) {
            unit(field.parts.front(), content);
        } else {
            visitor_.opaque(field, data_.subspan(extent.begin, extent.size).subspan(1));
        }
    }

    void rfs(const Field& field, Extent extent) {
        visitor_.open_array(field);
        for_each_rfs_entry(record_.uap_table(), data_, extent, [&](const Field& item, Extent part) {
            visitor_.open_object(field.parts.front());
            unit(item, part);
            visitor_.close_object(field.parts.front());
        });
        visitor_.close_array(field);
    }

    const Record& record_;
    Bytes data_;
    Visitor& visitor_;
};

}  // namespace detail

/// Shows `visitor`, a `RecordVisitor`, everything in the record in the order it was sent.
template <typename Visitor>
void visit(const Record& record, Visitor& visitor) {
    detail::RecordWalk<Visitor>(record, visitor).items();
}

/// As `visit`, for one item or subfield, which lies at `extent` of the record's block.
template <typename Visitor>
void visit(const Record& record, const Field& unit, detail::Extent extent, Visitor& visitor) {
    detail::RecordWalk<Visitor>(record, visitor).unit(unit, extent);
}

/// Calls `take(const Value&)` for every element of the record, in the order it was sent.
template <typename Take>
void for_each_value(const Record& record, Take take) {
    struct Elements : RecordVisitor {
        Take& take;
        void element(const Value& value) { take(value); }
    } elements{{}, take};
    visit(record, elements);
}

}  // namespace northmark
