#pragma once

#include <array>
#include <optional>

#include "northmark/codec/block.hpp"
#include "northmark/codec/detail/measure.hpp"
#include "northmark/codec/edition.hpp"
#include "northmark/codec/value.hpp"

namespace northmark {

/// A record that has been walked to its end: a view of its block, with the place of each item.
/// Copies stay valid as long as the block's octets do. Every field passed in must be one of this
/// record's `edition()`.
class Record {
public:
    [[nodiscard]] const Edition& edition() const { return *edition_; }
    [[nodiscard]] const Uap& uap() const { return *uap_->uap; }
    [[nodiscard]] const Block& block() const { return block_; }
    [[nodiscard]] bool is_first_in_block() const { return begin_ == block_header_size; }

    /// From the FSPEC to the last item.
    [[nodiscard]] Bytes octets() const { return block_.octets.subspan(begin_, end_ - begin_); }
    [[nodiscard]] Bytes fspec() const { return block_.octets.subspan(begin_, fspec_size_); }
    /// Of the FSPEC, counted like `Block::offset`.
    [[nodiscard]] std::uint64_t offset() const { return block_.offset + begin_; }
    /// Of the FSPEC, in octets from the block's CAT octet.
    [[nodiscard]] std::size_t offset_in_block() const { return begin_; }

    /// A bit for each item that is present, at its `Field::item`. RFS entries count.
    [[nodiscard]] std::uint64_t present_items() const { return present_; }

    /// Whether the item, subfield or element is there.
    [[nodiscard]] bool has(const Field& field) const;

    /// An element's value, or nothing when it is absent or `field` is no element. A repetitive
    /// item of single elements may stand for its element.
    [[nodiscard]] std::optional<Value> get(const Field& field, std::size_t repetition = 0) const {
        if (!field.is_direct || repetition != 0) {
            return search(field, repetition);
        }
        if (!has_item(field) || field.end_octet > extents_[field.item].size) {
            return std::nullopt;
        }
        const std::size_t begin = extents_[field.item].begin;
        return Value(field, block_.octets, begin * 8 + field.bit_offset);
    }

    /// The value of the first field with that role that is present.
    [[nodiscard]] std::optional<Value> get(Role role) const {
        for (const Field* field : edition_->fields_with(role)) {
            if (const auto value = get(*field)) {
                return value;
            }
        }
        return std::nullopt;
    }

    /// How many values the field has: 0 when absent, 1 unless it is repeated.
    [[nodiscard]] std::size_t count(const Field& field) const;

    /// The octets of the item or subfield that holds the field, any REP or length octet included.
    /// Empty when it is absent.
    [[nodiscard]] Bytes octets(const Field& field) const;

    /// The record's own SAC/SIC or, where the category has it so, those of the record before it.
    [[nodiscard]] std::optional<Source> source() const {
        const auto sac = get(Role::sac);
        const auto sic = get(Role::sic);
        if (!sac || !sic) {
            return inherited_source_;
        }
        return Source{static_cast<std::uint8_t>(sac->raw()), static_cast<std::uint8_t>(sic->raw())};
    }

    /// The alternative of a choice that this record's selectors pick.
    [[nodiscard]] const Field& alternative(const Field& choice) const;

    // For the checker and the visitor.
    [[nodiscard]] const detail::UapTable& uap_table() const { return *uap_; }
    [[nodiscard]] std::uint64_t frns() const { return frns_; }
    /// Of an item that is present.
    [[nodiscard]] const detail::Extent& item_extent(std::size_t item) const {
        return extents_[item];
    }
    [[nodiscard]] detail::Extent locate(const Field& unit) const;

private:
    friend class RecordReader;

    Record(const Edition& edition, const Block& block) : edition_(&edition), block_(block) {}

    [[nodiscard]] bool has_item(const Field& field) const {
        return (present_ & bit_at(field.item)) != 0;
    }
    [[nodiscard, gnu::noinline]] std::optional<Value> search(const Field& field,
                                                             std::size_t repetition) const;
    [[nodiscard]] std::optional<std::uint64_t> raw_value(const Field& field) const;
    [[nodiscard]] const Field* resolve(const Field& field) const;

    const Edition* edition_;
    Block block_;
    const detail::UapTable* uap_ = nullptr;
    std::size_t begin_ = block_header_size;
    std::size_t end_ = block_header_size;
    std::size_t fspec_size_ = 0;
    std::uint64_t frns_ = 0;
    std::uint64_t present_ = 0;
    std::optional<Source> inherited_source_;
    /// Only the entries of `present_` are set: clearing the rest would cost more than the walk.
    std::array<detail::Extent, detail::most_items + 1> extents_;
};

/// Where a value of `record` begins, in bits from the start of the FSPEC.
[[nodiscard]] inline std::size_t bit_in_record(const Value& value, const Record& record) {
    return value.bit() - record.offset_in_block() * 8;
}

}  // namespace northmark
