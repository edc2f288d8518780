#include "notation/attributes.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "northmark/codec/spelling.hpp"
#include "notation/names.hpp"
#include "notation/tree.hpp"

namespace northmark::detail {
namespace {

constexpr auto attribute_keywords = std::to_array<std::string_view>(
    {"lsb", "unlimited", "fixed", "unfixed", "without", "register", "indicator", "on",
     "may-be-empty", "marker", "valid-if", "former-lsb", "former-sign"});

bool is_number_element(const Structure& content) {
    return content.shape == Shape::element &&
           (content.content == Content::integer || content.content == Content::quantity);
}

/// Scale, unit and limits.
bool accept_number_attribute(Scanner& scanner, Structure& content, const Constants& constants) {
    const Scanner before = scanner;
    if (scanner.accept_word("lsb")) {
        content.scale = scanner.rational(constants);
        if (content.scale.numerator <= 0) {
            before.fail("the LSB must be above zero");
        }
    } else if (scanner.accept_symbol("[")) {
        content.unit = scanner.text_until("]");
        scanner.expect_symbol("]");
    } else if (scanner.accept_word("former-lsb")) {
        content.former_scale = scanner.rational(constants);
        if (content.former_scale->numerator <= 0) {
            before.fail("the LSB must be above zero");
        }
    } else if (scanner.accept_word("former-sign")) {
        content.had_other_sign = true;
    } else if (scanner.accept_word("marker")) {
        content.markers = {scanner.whole_number("a raw value")};
        while (scanner.at_digit() && content.markers.size() < 16) {
            content.markers.push_back(scanner.whole_number("a raw value"));
        }
    } else if (scanner.accept_word("valid-if")) {
        std::string name(scanner.word("the name of a field beside it"));
        scanner.expect_symbol("=");
        content.valid_if.emplace(std::move(name), scanner.whole_number("a raw value"));
    } else if (scanner.accept_word("unlimited")) {
        content.minimum = content.maximum = std::nullopt;
    } else if (!accept_limit(scanner, content, constants)) {
        return false;
    }
    if (!is_number_element(content)) {
        before.fail("only a number, such as u8 or s16, has an LSB, a unit or limits");
    }
    if (before.at('[') || before.peek_word() == "lsb") {
        content.content = Content::quantity;
    }
    return true;
}

bool accept_element_attribute(Scanner& scanner, Structure& content) {
    const Scanner before = scanner;
    if (scanner.accept_symbol("@")) {
        content.role = read_role(scanner);
    } else if (scanner.accept_word("fixed")) {
        content.fixed = scanner.whole_number("a raw value");
        if (content.shape == Shape::element && content.bits < 64 &&
            *content.fixed >> content.bits != 0) {
            before.fail("this value does not fit " + std::to_string(content.bits) + " bits");
        }
    } else if (scanner.accept_word("unfixed")) {
        content.fixed.reset();
    } else if (scanner.accept_word("without")) {
        do {
            const Code range = read_code_range(scanner);
            erase_codes(content.codes, range.first, range.last);
        } while (scanner.at_digit());
    } else if (scanner.accept_word("register")) {
        if (content.content != Content::bds || content.bits != 56) {
            before.fail("only bds56 can name its register");
        }
        content.bds_register = read_bds_register(scanner);
    } else {
        return false;
    }
    if (content.shape != Shape::element) {
        before.fail("this belongs on a single field, not on one that has parts");
    }
    return true;
}

bool accept_container_attribute(Scanner& scanner, Structure& content) {
    if (content.shape == Shape::compound && scanner.accept_word("indicator")) {
        content.indicator_octets =
            static_cast<std::uint8_t>(scanner.number_between(1, 8, "a number of octets"));
        return true;
    }
    if (content.shape == Shape::choice && content.parts.empty() && scanner.accept_word("on")) {
        do {
            content.selectors.emplace_back(scanner.word("the path of a field"));
        } while (scanner.at_name());
        return true;
    }
    return false;
}

[[noreturn]] void refuse_attribute(const Scanner& scanner) {
    const std::string word(scanner.peek_word());
    if (is_attribute_keyword(word)) {
        scanner.fail('\'' + word + "' does not apply to this type");
    }
    if (word.empty()) {
        scanner.fail_expecting("an attribute");
    }
    const std::vector<std::string> known(attribute_keywords.begin(), attribute_keywords.end());
    const std::string hint = did_you_mean(word, known);
    scanner.fail("unknown attribute '" + word + '\'' +
                 (hint.empty() ? "; a title goes in quotes, a unit in [brackets]" : hint));
}

}  // namespace

void read_attributes(Scanner& scanner, Structure& field, CodeReader& codes,
                     const Constants& constants) {
    Structure& content = content_of(field);
    while (!scanner.at_end()) {
        if (scanner.at('"')) {
            field.title = scanner.quoted("a title");
        } else if (field.shape == Shape::repetitive && scanner.accept_word("may-be-empty")) {
            field.may_be_empty = true;
        } else if (scanner.accept_symbol("{")) {
            codes.read_entries(scanner);
            scanner.expect_symbol("}");
        } else if (!accept_number_attribute(scanner, content, constants) &&
                   !accept_element_attribute(scanner, content) &&
                   !accept_container_attribute(scanner, content)) {
            refuse_attribute(scanner);
        }
    }
}

bool is_attribute_keyword(std::string_view word) {
    return std::find(attribute_keywords.begin(), attribute_keywords.end(), word) !=
           attribute_keywords.end();
}

std::uint8_t read_bds_register(Scanner& scanner) {
    const std::string_view digits = scanner.peek_word();
    std::uint8_t number = 0;
    const char* end = digits.data() + digits.size();
    if (digits.size() != 2 || std::from_chars(digits.data(), end, number, 16).ptr != end) {
        scanner.fail_expecting("a register as two hex digits, such as 30");
    }
    scanner.expect_word(digits);
    return number;
}

}  // namespace northmark::detail
