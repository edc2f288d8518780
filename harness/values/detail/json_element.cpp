#include "harness/values/detail/json_element.hpp"

#include <algorithm>
#include <array>

namespace northmark::values_detail {
namespace {

constexpr std::string_view escape_prefix = "\\u00";
constexpr std::size_t longest_escape = 6;
constexpr std::string_view json_hex_digits = "0123456789abcdef";

constexpr std::array<char, 512> hex_pairs = [] {
    std::array<char, 512> pairs{};
    for (std::size_t octet = 0; octet < 256; ++octet) {
        pairs[2 * octet] = json_hex_digits[octet >> 4];
        pairs[2 * octet + 1] = json_hex_digits[octet & 0x0F];
    }
    return pairs;
}();

inline char* put_printable(char* out, char character) {
    if (character == '"' || character == '\\') [[unlikely]] {
        *out++ = '\\';
    }
    *out++ = character;
    return out;
}

/// Octets past ASCII are taken as Latin-1, so that each has a character of its own.
char* put_escaped(char* out, char character) {
    const auto code = static_cast<unsigned char>(character);
    if (code < ' ' || code > '~') [[unlikely]] {
        out = std::ranges::copy(escape_prefix, out).out;
        *out++ = json_hex_digits[code >> 4];
        *out++ = json_hex_digits[code & 0x0F];
        return out;
    }
    return put_printable(out, character);
}

char* put_characters(char* out, const Value& value) {
    const Bytes block = value.block();
    const Content content = value.field().content;
    const unsigned width = value.field().character_bits();
    const unsigned bits = value.field().bits;
    if (content != Content::ascii && bits <= widest_single_load) [[likely]] {
        std::uint64_t codes = bits_from(block, value.bit());
        for (unsigned done = 0; done < bits; done += width, codes <<= width) {
            const auto code = static_cast<unsigned>(codes >> (word_bits - width));
            out = put_printable(out, character_of(content, code));
        }
        return out;
    }
    const std::size_t end = value.bit() + bits;
    for (std::size_t bit = value.bit(); bit < end; bit += width) {
        const auto code = static_cast<unsigned>(read_bits(block, bit, width));
        out = put_escaped(out, character_of(content, code));
    }
    return out;
}

char* put_hex_digits(char* out, const Value& value) {
    const unsigned bits = value.field().bits;
    if (bits > word_bits) {
        const std::string text = value.text();
        return std::ranges::copy(text, out).out;
    }
    // All sixteen digits of a word, of which the first are the value's.
    const unsigned digits = (bits + 3) / 4;
    const std::uint64_t word = value.raw() << (word_bits - 4 * digits);
#pragma GCC unroll 8
    for (std::size_t octet = 0; octet < word_octets; ++octet) {
        std::memcpy(out + 2 * octet, &hex_pairs[2 * (word >> (56 - 8 * octet) & 0xFF)], 2);
    }
    return out + digits;
}

}  // namespace

JsonElement::JsonElement(const Field& field, double factor)
    : form_(form_of(field)), quantity_(field, factor), room_(decimal_room) {
    if (form_ == Form::characters || form_ == Form::hex) {
        room_ += field.bits / 3 * longest_escape;
    }
}

JsonElement::Form JsonElement::form_of(const Field& field) {
    if (field.is_text() || field.is_hex()) {
        return field.is_text() ? Form::characters : Form::hex;
    }
    if (field.content == Content::quantity) {
        return Form::quantity;
    }
    return field.is_signed ? Form::signed_whole : Form::whole;
}

[[gnu::flatten]] char* JsonElement::write(char* out, const Value& value) const {
    if (form_ == Form::quantity) {
        return quantity_.write(out, value.count());
    }
    if (form_ == Form::whole) {
        return write_whole(out, value.raw());
    }
    if (form_ == Form::signed_whole) {
        return write_signed(out, value.count());
    }
    *out++ = '"';
    out = form_ == Form::hex ? put_hex_digits(out, value) : put_characters(out, value);
    *out++ = '"';
    return out;
}

}  // namespace northmark::values_detail
