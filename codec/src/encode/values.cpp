// How a RecordBuilder turns numbers and text into bits, or refuses them.
#include <algorithm>
#include <charconv>

#include "encode/refusals.hpp"
#include "northmark/codec/record_builder.hpp"

namespace northmark {

RecordBuilder& RecordBuilder::refuse(const Field& field, std::string cause) {
    if (!error_) {
        error_ = EncodeError{field.path, std::move(cause)};
    }
    return *this;
}

const Field* RecordBuilder::look_up(FieldRef field) {
    if (field.field == nullptr) {
        const Field* found = edition_->find(field.path);
        if (found == nullptr && !error_) {
            error_ = EncodeError{"", edition_->unknown_path_message(field.path)};
        }
        return found;
    }
    if (!is_own(*field.field)) [[unlikely]] {
        refuse(*field.field, "it is no field of " + to_string(*edition_));
        return nullptr;
    }
    return field.field;
}

std::optional<std::uint64_t> RecordBuilder::raw_value(const Field& element) const {
    const Draft& draft = drafts_[element.unit->index];
    if (element.end_octet > draft.size) {
        return std::nullopt;
    }
    return Value(element, draft.octets, element.bit_offset).raw();
}

const Field* RecordBuilder::resolve(const Field& field) const {
    return detail::resolve(field, [this](const Field& selector) { return raw_value(selector); });
}

const Field* RecordBuilder::look_up_element(FieldRef field) {
    const Field* found = look_up(field);
    if (found == nullptr || found->is_direct) {
        return found;
    }
    const bool has_layout = found->shape == Shape::explicit_length && !found->parts.empty();
    const Field* element = resolve(has_layout ? found->parts.front() : *found);
    if (element == nullptr) {
        refuse(*found, "it does not exist with the values of its selectors");
    } else if (element->shape != Shape::element) {
        refuse(*found, "it takes no single value: set its parts");
        return nullptr;
    }
    return element;
}

void RecordBuilder::write(const Field& element, std::size_t repetition, std::uint64_t raw) {
    if (Draft* draft = make_room(element, repetition)) {
        const std::size_t bit = repetition * element.unit->stride * 8 + element.bit_offset;
        write_bits(draft->octets, bit, element.bits, raw);
    }
}

RecordBuilder& RecordBuilder::set_any(FieldRef field, double number, std::size_t repetition) {
    const Field* element = look_up_element(field);
    if (element == nullptr) {
        return *this;
    }
    if (element->is_text() || element->bits > word_bits) [[unlikely]] {
        return refuse(*element, "it takes a string, not a number");
    }
    const auto raw = element->to_raw(number);
    if (!raw) [[unlikely]] {
        return refuse(*element, detail::why_number_is_refused(*element, number));
    }
    write(*element, repetition, *raw);
    return *this;
}

RecordBuilder& RecordBuilder::set_any_raw(FieldRef field, std::uint64_t raw,
                                          std::size_t repetition) {
    const Field* element = look_up_element(field);
    if (element == nullptr) {
        return *this;
    }
    if (element->bits > word_bits) [[unlikely]] {
        return refuse(*element, "it takes a string, not a number");
    }
    if (raw > low_bits(element->bits)) [[unlikely]] {
        return refuse(*element, detail::why_raw_is_refused(*element, raw));
    }
    write(*element, repetition, raw);
    return *this;
}

RecordBuilder& RecordBuilder::set(FieldRef field, std::string_view text, std::size_t repetition) {
    const Field* found = look_up(field);
    if (found == nullptr) {
        return *this;
    }
    const bool has_string_layout =
        !found->parts.empty() && (found->parts.front().is_text() || found->parts.front().is_hex());
    if (found->shape == Shape::explicit_length && !has_string_layout) {
        const auto content = from_hex(text);
        if (!content) {
            return refuse(*found, "it takes hex digits, two an octet");
        }
        set_opaque(*found, *content);
    } else if (const Field* element = look_up_element(*found); element == nullptr) {
        return *this;
    } else if (element->is_text()) {
        set_characters(*element, text, repetition);
    } else if (element->is_hex()) {
        set_hex_digits(*element, text, repetition);
    } else {
        refuse(*element, "it takes a number, not a string");
    }
    return *this;
}

void RecordBuilder::set_opaque(const Field& item, Bytes content) {
    drop(item);
    Draft& draft = bring_in(item);
    grow(draft, 1 + content.size());
    std::ranges::copy(content, draft.octets.begin() + 1);
}

void RecordBuilder::set_characters(const Field& element, std::string_view text,
                                   std::size_t repetition) {
    const unsigned width = element.character_bits();
    const std::size_t length = element.bits / width;
    const bool is_octal = element.content == Content::octal;
    if (text.size() > length || (is_octal && text.size() < length)) {
        refuse(element, "it takes " + std::to_string(length) +
                            (is_octal ? " octal digits" : " characters at most") + ", not " +
                            std::to_string(text.size()));
        return;
    }
    Draft* draft = make_room(element, repetition);
    const std::size_t bit = repetition * element.unit->stride * 8 + element.bit_offset;
    for (std::size_t at = 0; draft != nullptr && at < length; ++at) {
        const auto code = code_of(element.content, at < text.size() ? text[at] : ' ');
        if (!code) {
            refuse(element, "character " + std::to_string(at + 1) +
                                (is_octal ? " is no octal digit" : " is not in the ICAO alphabet"));
            return;
        }
        write_bits(draft->octets, bit + at * width, width, *code);
    }
}

void RecordBuilder::set_hex_digits(const Field& element, std::string_view digits,
                                   std::size_t repetition) {
    const std::size_t length = (element.bits + 3) / 4;
    Draft* draft = make_room(element, repetition);
    std::size_t bit = repetition * element.unit->stride * 8 + element.bit_offset;
    unsigned width = element.bits % 4 == 0 ? 4 : element.bits % 4;
    for (std::size_t at = 0; draft != nullptr && at < length; ++at, bit += width, width = 4) {
        unsigned digit = 0;
        if (digits.size() != length ||
            std::from_chars(&digits[at], &digits[at] + 1, digit, 16).ec != std::errc{} ||
            digit > low_bits(width)) {
            refuse(element, "it takes " + std::to_string(element.bits) + " bits as " +
                                std::to_string(length) + " hex digits");
            return;
        }
        write_bits(draft->octets, bit, width, digit);
    }
}

}  // namespace northmark
