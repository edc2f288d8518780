#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "northmark/codec/record.hpp"

namespace northmark {

struct EncodeError {
    std::string path;
    std::string cause;

    /// "I010/042/X: 40000 does not fit ..."
    [[nodiscard]] std::string message() const { return path.empty() ? cause : path + ": " + cause; }
};

/// A field, or a path to look up. Fields are faster.
struct FieldRef {
    FieldRef(const Field& known) : field(&known) {}
    FieldRef(std::string_view text) : path(text) {}
    FieldRef(const char* text) : path(text) {}
    FieldRef(const std::string& text) : path(text) {}

    const Field* field = nullptr;
    std::string_view path;
};

/// Builds a record from values, in any order; only a selector comes before what depends on it.
/// Setting an element brings its item into the record, with the other elements zero.
///
///     RecordBuilder record(edition);
///     record.set("010/SIC", 7).set("042/X", -120.0).set("245/CHR", "DLH4AB");
///     if (const auto error = record.append_block_to(datagram)) { ... }
///
/// A value that does not fit its bits is refused: the builder keeps the first refusal and returns
/// it in place of a record. A value that fits is written even if it breaks a limit.
/// A builder that is cleared and used again stops allocating.
class RecordBuilder {
public:
    explicit RecordBuilder(const Edition& edition);

    [[nodiscard]] const Edition& edition() const { return *edition_; }

    /// A physical value, rounded to the nearest count; or a code or raw value.
    RecordBuilder& set(FieldRef field, double number, std::size_t repetition = 0);
    /// Octal digits; text, padded with spaces; or hex digits for BDS, wide raw fields, SP and RE.
    RecordBuilder& set(FieldRef field, std::string_view text, std::size_t repetition = 0);
    /// The bits as they are to be sent, for an element of up to 64.
    RecordBuilder& set_raw(FieldRef field, std::uint64_t raw, std::size_t repetition = 0);

    /// Brings an item, a subfield or a part of an extended item into the record, zero or empty.
    RecordBuilder& add(FieldRef field, std::size_t repetition = 0);
    /// Takes the item or subfield that holds `field` out again.
    RecordBuilder& remove(FieldRef field);
    /// Makes an item, as it stands, the next entry of the RFS field.
    RecordBuilder& move_to_rfs(FieldRef item);

    /// Starts over with the content of a record of the same edition, to change it.
    RecordBuilder& assign(const Record& record);
    /// Starts over, empty and with no refusal.
    void clear();

    /// The field that holds the value of `field`, given the selectors set so far; or null.
    [[nodiscard]] const Field* resolve(const Field& field) const;

    /// The first refusal so far.
    [[nodiscard]] const std::optional<EncodeError>& error() const { return error_; }

    /// Appends the record, FSPEC first. After an error `out` is as it was.
    [[nodiscard]] std::optional<EncodeError> append_to(Buffer& out) const;
    /// Appends a block that holds just this record.
    [[nodiscard]] std::optional<EncodeError> append_block_to(Buffer& out) const;

private:
    /// What has been set of one unit.
    struct Draft {
        Buffer octets;  ///< As they will be sent, but for FX and counts; at least `size` long.
        std::size_t size = 0;
        std::uint64_t slots = 0;  ///< The subfields of a compound, or an explicit item's layout.
        bool is_present = false;
    };
    struct RfsEntry {
        const Field* item;
        Buffer octets;
    };
    class Emitter;

    /// Whether it is an element of this edition that one word of its item holds.
    [[nodiscard]] bool is_in_one_word(FieldRef field, std::size_t repetition) const {
        const Field* known = field.field;
        return known != nullptr && repetition == 0 && known->word_mask != 0 && is_own(*known);
    }
    [[nodiscard]] bool is_own(const Field& field) const {
        return field.index < fields_.size() && &fields_[field.index] == &field;
    }
    void write_in_word(const Field& element, std::uint64_t raw);
    void reach(const Field& element);
    RecordBuilder& set_any(FieldRef field, double number, std::size_t repetition);
    RecordBuilder& set_any_raw(FieldRef field, std::uint64_t raw, std::size_t repetition);

    const Field* look_up(FieldRef field);
    const Field* look_up_element(FieldRef field);
    RecordBuilder& refuse(const Field& field, std::string cause);
    Draft& bring_in(const Field& unit);
    void drop(const Field& unit);
    static void grow(Draft& draft, std::size_t size);
    Draft* make_room(const Field& field, std::size_t repetition);
    void write(const Field& element, std::size_t repetition, std::uint64_t raw);
    void set_opaque(const Field& item, Bytes content);
    void set_characters(const Field& element, std::string_view text, std::size_t repetition);
    void set_hex_digits(const Field& element, std::string_view digits, std::size_t repetition);
    void copy_unit(const Field& unit, Bytes data, detail::Extent extent);
    [[nodiscard]] std::optional<std::uint64_t> raw_value(const Field& element) const;

    const Edition* edition_;
    std::span<const Field> fields_;
    std::vector<Draft> drafts_;  ///< At each unit's `Field::index`.
    std::uint64_t items_ = 0;
    std::vector<RfsEntry> rfs_entries_;
    std::optional<EncodeError> error_;
};

[[gnu::always_inline]] inline void RecordBuilder::write_in_word(const Field& element,
                                                                std::uint64_t raw) {
    Draft& draft = drafts_[element.item];
    if (element.end_octet > draft.size) {
        reach(element);
    }
    std::byte* at = &draft.octets[element.bit_offset / word_bits * word_octets];
    std::uint64_t word = 0;
    std::memcpy(&word, at, sizeof word);
    word = (word & ~element.word_mask) | network_order(raw << element.word_shift);
    std::memcpy(at, &word, sizeof word);
}

[[gnu::always_inline]] inline RecordBuilder& RecordBuilder::set(FieldRef field, double number,
                                                                std::size_t repetition) {
    if (is_in_one_word(field, repetition) && !field.field->is_text()) [[likely]] {
        if (const auto raw = field.field->to_raw(number)) [[likely]] {
            write_in_word(*field.field, *raw);
            return *this;
        }
    }
    return set_any(field, number, repetition);
}

[[gnu::always_inline]] inline RecordBuilder& RecordBuilder::set_raw(FieldRef field,
                                                                    std::uint64_t raw,
                                                                    std::size_t repetition) {
    if (is_in_one_word(field, repetition) && raw <= low_bits(field.field->bits)) [[likely]] {
        write_in_word(*field.field, raw);
        return *this;
    }
    return set_any_raw(field, raw, repetition);
}

}  // namespace northmark
