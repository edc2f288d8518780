#include "northmark/codec/value.hpp"

#include <utility>

namespace northmark {

std::string Value::text() const {
    constexpr std::string_view hex_digits = "0123456789abcdef";
    const bool is_text = field_->is_text();
    const unsigned step = is_text ? field_->character_bits() : 4;
    std::string text(is_text ? field_->bits / step : (field_->bits + 3) / 4, '\0');
    // The first hex digit may have fewer bits.
    unsigned width = is_text || field_->bits % 4 == 0 ? step : field_->bits % 4;
    std::size_t bit = bit_;
    std::uint64_t word = 0;
    unsigned bits_left = 0;
    for (char& character : text) {
        if (bits_left < width) {
            word = bits_from(block_, bit);
            bits_left = widest_single_load;
        }
        const auto code = static_cast<unsigned>(word >> (word_bits - width));
        character = is_text ? character_of(field_->content, code) : hex_digits[code];
        word <<= width;
        bits_left -= width;
        bit += std::exchange(width, step);
    }
    return text;
}

std::string_view Value::label() const {
    const Code* entry = field_->code(raw());
    return entry == nullptr ? std::string_view{} : entry->label;
}

std::optional<unsigned> code_of(Content content, char character) {
    const unsigned code = static_cast<unsigned char>(character);
    if (content == Content::octal) {
        return code >= '0' && code <= '7' ? std::optional(code - '0') : std::nullopt;
    }
    if (content == Content::icao) {
        return code >= ' ' && code <= '_' ? std::optional(code % '@') : std::nullopt;
    }
    return code;
}

bool overwrite(std::span<std::byte> block, const Value& where, std::uint64_t raw) {
    const unsigned width = where.field().bits;
    if (width > word_bits || raw > low_bits(width) || where.bit() + width > block.size() * 8) {
        return false;
    }
    write_bits(block, where.bit(), width, raw);
    return true;
}

}  // namespace northmark
