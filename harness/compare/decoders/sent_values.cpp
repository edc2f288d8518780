#include "harness/compare/decoders/sent_values.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>

#include "harness/records/units.hpp"
#include "harness/support/text_input.hpp"
#include "northmark/codec/fault.hpp"
#include "northmark/codec/numbers.hpp"
#include "northmark/codec/visit.hpp"

namespace northmark::decoders_detail {

namespace {

/// JSON has an octet over 127 as the code point of that number.
std::string text_as_utf8(const Value& value) {
    std::string text;
    for (const char character : value.text()) {
        append_utf8(static_cast<unsigned char>(character), text);
    }
    return text;
}

std::string_view without_blanks(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
    return text.substr(0, text.find_last_not_of(' ') + 1);
}

std::string hex_digits(std::string_view printed) {
    std::string digits = plain_text(printed);
    std::erase_if(digits, [](char character) { return character == ' ' || character == ':'; });
    return digits.starts_with("0x") ? digits.substr(2) : digits;
}

/// What one of the decoder's units is in the unit of the field.
double worth_of(const Field& field, const PrintedForm& form) {
    if (form.kind == PrintedForm::Kind::unit) {
        return unit_factor(form.unit, field.structure->unit).value_or(1);
    }
    return form.kind == PrintedForm::Kind::as_sent ? 1 : field.number_of(1);
}

bool is_text_printed_as(const SentValue& sent, const PrintedForm& form, std::string_view printed) {
    const Field& field = *sent.field;
    if (form.kind == PrintedForm::Kind::counts) {
        return sent.raw && parse_decimal_or_hex(printed) == sent.raw;
    }
    if (form.kind == PrintedForm::Kind::hex || field.is_hex()) {
        const std::string digits = hex_digits(printed);
        return sent.raw ? parse_number<std::uint64_t>(digits, 16) == sent.raw : digits == sent.text;
    }
    if (field.content == Content::octal) {
        return parse_number<std::uint64_t>(printed, 8) == sent.raw;
    }
    if (field.is_text()) {
        return without_blanks(printed) == without_blanks(sent.text);
    }
    // The content of an explicit item, with or without its length octet.
    const std::string digits = hex_digits(printed);
    return digits == sent.text ||
           digits == to_hex(Buffer{static_cast<std::byte>(sent.text.size() / 2 + 1)}) + sent.text;
}

}  // namespace

std::vector<SentValue> sent_values(const Record& record, const DecoderAdapter& adapter) {
    struct Gatherer : RecordVisitor {
        std::vector<SentValue> values;

        void element(const Value& value) {
            const Field& field = value.field();
            const auto raw = field.bits <= word_bits ? std::optional(value.raw()) : std::nullopt;
            if (field.is_text() || field.is_hex()) {
                values.push_back({&field, text_as_utf8(value), std::nullopt, raw});
            } else {
                values.push_back({&field, format_number(value.number()), value.number(), raw});
            }
        }
        void opaque(const Field& field, Bytes content) {
            values.push_back(opaque_value(field, content));
        }
    } gatherer;
    visit(record, gatherer);
    std::erase_if(gatherer.values,
                  [&](const SentValue& value) { return !adapter.shows(*value.field); });
    return std::move(gatherer.values);
}

SentValue opaque_value(const Field& field, Bytes content) {
    return {.field = &field, .text = to_hex(content)};
}

std::string full_path(Category category, std::string_view within) {
    return ('I' + to_string(category).substr(3) + '/').append(within);
}

void Precision::take(std::string_view printed) {
    const std::optional<double> number = parse_number<double>(printed);
    if (!number) {
        return;
    }
    const double step = last_digit_of(printed);
    finest_step_ = std::min(finest_step_, step);
    if (*number != 0) {
        digits_ = std::max(digits_, std::floor(std::log10(std::abs(*number) / step) + 1e-9) + 1);
    }
}

double Precision::rounding_of(double number) const {
    // Some decoders print a fixed number of digits, and some compute in single precision.
    const double size = std::abs(number);
    const double by_digits =
        size == 0 ? 0 : std::pow(10, std::floor(std::log10(size)) + 1 - digits_);
    return std::max(finest_step_, by_digits) / 2 + size * 1.2e-7;
}

std::optional<double> number_in(const Field& field, const PrintedForm& form,
                                std::string_view printed) {
    if (form.kind == PrintedForm::Kind::hex) {
        const auto raw = parse_number<std::uint64_t>(hex_digits(printed), 16);
        return raw && *raw <= low_bits(field.bits)
                   ? std::optional(field.number_of(field.count_of(*raw)))
                   : std::nullopt;
    }
    const auto number = parse_real_or_hex(without_blanks(printed));
    return number ? std::optional(*number * worth_of(field, form)) : std::nullopt;
}

bool is_printed_as(const SentValue& sent, const PrintedForm& form, const Precision& precision,
                   std::string_view printed) {
    const Field& field = *sent.field;
    if (!sent.number) {
        return is_text_printed_as(sent, form, printed);
    }
    const std::optional<double> number = number_in(field, form, printed);
    if (!number) {
        const Code* code = sent.raw ? field.code(*sent.raw) : nullptr;
        return code != nullptr && plain_text(code->label) == plain_text(printed);
    }
    const double error = std::abs(*number - *sent.number);
    if (field.content != Content::quantity) {
        return error == 0;
    }
    const double worth = worth_of(field, form);
    const bool is_rounded =
        form.kind == PrintedForm::Kind::as_sent || form.kind == PrintedForm::Kind::unit;
    return error < field.number_of(1) / 2 ||
           (is_rounded && error <= precision.rounding_of(*number / worth) * worth * (1 + 1e-9));
}

std::vector<PrintedForm> known_forms(const Field& field) {
    using Kind = PrintedForm::Kind;
    std::vector<PrintedForm> forms{{}};
    if (field.content == Content::quantity || field.is_text() || field.is_hex()) {
        forms.push_back({Kind::counts});
    }
    for (const std::string_view unit : units_like(field.structure->unit)) {
        if (unit_factor(unit, field.structure->unit) != 1.0) {
            forms.push_back({Kind::unit, std::string(unit)});
        }
    }
    if (field.shape == Shape::element && !field.is_hex()) {
        forms.push_back({Kind::hex});
    }
    return forms;
}

std::string plain_text(std::string_view text) {
    std::string plain(without_blanks(text));
    std::ranges::transform(plain, plain.begin(), [](unsigned char character) {
        return static_cast<char>(std::tolower(character));
    });
    return plain;
}

}  // namespace northmark::decoders_detail
