#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "northmark/codec/field.hpp"

namespace northmark {

/// One element of a record. It borrows the block's octets.
class Value {
public:
    /// The element lies within `block`, from `bit` on.
    Value(const Field& field, Bytes block, std::size_t bit)
        : field_(&field), block_(block), bit_(bit) {}

    [[nodiscard]] const Field& field() const { return *field_; }

    /// The bits as sent; of an element wider than 64 bits, the first 64.
    [[nodiscard, gnu::always_inline]] std::uint64_t raw() const {
        if (field_->bits > widest_single_load) [[unlikely]] {
            return read_bits_singly(block_, bit_, std::min(field_->bits, word_bits));
        }
        return read_bits(block_, bit_, field_->bits);
    }
    /// The raw bits with their sign.
    [[nodiscard, gnu::always_inline]] std::int64_t count() const { return field_->count_of(raw()); }
    /// The physical value, in the definition's unit. Codes and raw values come as they are.
    [[nodiscard, gnu::always_inline]] double number() const { return field_->number_of(count()); }

    /// The characters of a text, padding kept; of any other element, its hex digits.
    [[nodiscard]] std::string text() const;
    /// The code of one character of a text, before it is mapped to ASCII.
    [[nodiscard]] unsigned character(std::size_t position) const {
        const unsigned width = field_->character_bits();
        return static_cast<unsigned>(read_bits(block_, bit_ + position * width, width));
    }
    /// The label of a code. Empty if it has none.
    [[nodiscard]] std::string_view label() const;
    [[nodiscard]] bool is_zero() const { return all_zero(block_, bit_, field_->bits); }

    /// Where it starts, in bits from the block's CAT octet.
    [[nodiscard]] std::size_t bit() const { return bit_; }
    [[nodiscard]] Bytes block() const { return block_; }

private:
    const Field* field_;
    Bytes block_;
    std::size_t bit_;
};

/// Every code has a character of its own, so that illegal ones come back too: ICAO's 0 is '@'.
[[nodiscard]] constexpr char character_of(Content content, unsigned code) {
    if (content == Content::octal) {
        return static_cast<char>('0' + code);
    }
    return static_cast<char>(content == Content::icao && code < ' ' ? code + '@' : code);
}

/// The reverse of `character_of`. Empty for a character that has no code.
[[nodiscard]] std::optional<unsigned> code_of(Content content, char character);

/// Whether the standard allows the code: for ICAO A-Z, 0-9 and space; printable ASCII.
[[nodiscard]] constexpr bool is_legal_character(Content content, unsigned code) {
    if (content == Content::icao) {
        constexpr std::uint64_t legal_codes = 0x03FF'0001'07FF'FFFE;
        return (legal_codes >> code & 1) != 0;
    }
    return content == Content::octal || (code >= ' ' && code <= '~');
}

/// Overwrites `where` in `block`, a copy of the block that it was read from or that block itself.
/// Returns false, and writes nothing, when `raw` does not fit or the element is over 64 bits.
[[nodiscard]] bool overwrite(std::span<std::byte> block, const Value& where, std::uint64_t raw);

}  // namespace northmark
