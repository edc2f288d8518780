#include "northmark/codec/value.hpp"

namespace northmark {

std::string Value::text() const {
    std::string text;
    if (field_->is_text()) {
        for (std::size_t at = 0; at < field_->bits / field_->character_bits(); ++at) {
            text += character_of(field_->content, character(at));
        }
        return text;
    }
    constexpr std::string_view hex_digits = "0123456789abcdef";
    unsigned width = field_->bits % 4 == 0 ? 4 : field_->bits % 4;
    for (std::size_t done = 0; done < field_->bits; done += width, width = 4) {
        text += hex_digits[read_bits(block_, bit_ + done, width)];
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
