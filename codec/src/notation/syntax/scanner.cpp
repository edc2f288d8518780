#include "notation/syntax/scanner.hpp"

#include <algorithm>
#include <charconv>

#include "notation/syntax/arithmetic.hpp"

namespace northmark::detail {
namespace {

bool ends_word(char character) {
    return std::string_view(" \t\"{}[]#=,():<>@|").find(character) != std::string_view::npos;
}

}  // namespace

Location Scanner::where() const {
    Location location = line_->where();
    const auto starts_character = [](char octet) { return (octet & 0xC0) != 0x80; };
    const std::string_view passed = line_->text.substr(0, line_->text.size() - rest_.size());
    location.column +=
        static_cast<std::uint32_t>(std::count_if(passed.begin(), passed.end(), starts_character));
    return location;
}

void Scanner::fail(const std::string& cause) const {
    const bool has_no_break_space = peek_word().find("\u00A0") != std::string_view::npos;
    throw DefinitionError(where(),
                          has_no_break_space ? cause + "; it holds a no-break space" : cause);
}

void Scanner::fail_expecting(std::string_view what) const {
    const std::string_view next = peek_word().empty() ? rest_.substr(0, 1) : peek_word();
    const std::string found = at_end() ? "the end of the line" : '\'' + std::string(next) + '\'';
    fail("expected " + std::string(what) + ", found " + found);
}

bool Scanner::at_digit() const {
    return !rest_.empty() && rest_.front() >= '0' && rest_.front() <= '9';
}

bool Scanner::at_name() const {
    return at_digit() || (!rest_.empty() && rest_.front() >= 'A' && rest_.front() <= 'Z');
}

void Scanner::expect_end() const {
    if (!at_end()) {
        fail_expecting("the end of the line");
    }
}

void Scanner::advance(std::size_t octets) {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t", octets), rest_.size()));
}

std::string_view Scanner::peek_word() const {
    return {rest_.begin(), std::find_if(rest_.begin(), rest_.end(), ends_word)};
}

std::string_view Scanner::word(std::string_view what) {
    const std::string_view next = peek_word();
    if (next.empty()) {
        fail_expecting(what);
    }
    advance(next.size());
    return next;
}

bool Scanner::accept_word(std::string_view keyword) {
    return rest_.starts_with(keyword) && peek_word() == keyword && accept_symbol(keyword);
}

void Scanner::expect_word(std::string_view keyword) {
    if (!accept_word(keyword)) {
        fail_expecting('\'' + std::string(keyword) + '\'');
    }
}

bool Scanner::accept_symbol(std::string_view symbol) {
    if (!rest_.starts_with(symbol)) {
        return false;
    }
    advance(symbol.size());
    return true;
}

void Scanner::expect_symbol(std::string_view symbol) {
    if (!accept_symbol(symbol)) {
        fail_expecting('\'' + std::string(symbol) + '\'');
    }
}

std::string_view Scanner::text_until(std::string_view stops) {
    const std::string_view text = rest_.substr(0, rest_.find_first_of(stops));
    advance(text.size());
    return text.substr(0, text.find_last_not_of(" \t") + 1);
}

std::string Scanner::quoted(std::string_view what) {
    if (!at('"')) {
        fail_expecting(std::string(what) + " in double quotes");
    }
    const std::size_t close = rest_.find('"', 1);
    if (close == std::string_view::npos) {
        fail("this quote is never closed");
    }
    std::string text(rest_.substr(1, close - 1));
    advance(close + 1);
    return text;
}

std::uint64_t Scanner::whole_number(std::string_view what) {
    std::string_view digits = peek_word();
    digits = digits.substr(0, digits.find(".."));
    const bool is_hex = digits.starts_with("0x");
    const char* end = digits.data() + digits.size();
    std::uint64_t number = 0;
    const auto [stop, error] =
        std::from_chars(digits.data() + (is_hex ? 2 : 0), end, number, is_hex ? 16 : 10);
    if (error != std::errc{} || stop != end) {
        fail_expecting(what);
    }
    advance(digits.size());
    return number;
}

std::uint32_t Scanner::number_between(std::uint32_t least, std::uint32_t most,
                                      std::string_view what) {
    const Scanner before = *this;
    const std::uint64_t number = whole_number(what);
    if (number < least || number > most) {
        before.fail_expecting(std::string(what) + " from " + std::to_string(least) + " to " +
                              std::to_string(most));
    }
    return static_cast<std::uint32_t>(number);
}

Rational Scanner::rational(const Constants& constants) {
    const std::optional<Rational> number = evaluate_product(peek_word(), constants);
    if (!number) {
        fail_expecting("an exact number within 63 bits, such as 25, 0.25 or 180/2^31");
    }
    advance(peek_word().size());
    return *number;
}

Version Scanner::version() {
    const std::optional<Version> parsed = parse_version(peek_word());
    if (!parsed) {
        fail_expecting("an edition such as 1.3");
    }
    advance(peek_word().size());
    return *parsed;
}

Category Scanner::category() {
    return Category{static_cast<std::uint8_t>(number_between(0, 255, "a category"))};
}

bool accept_limit(Scanner& scanner, Structure& element, const Constants& constants) {
    const bool is_minimum = scanner.accept_symbol(">");
    if (!is_minimum && !scanner.accept_symbol("<")) {
        return false;
    }
    const bool inclusive = scanner.accept_symbol("=");
    (is_minimum ? element.minimum : element.maximum) =
        Limit{scanner.rational(constants), inclusive};
    return true;
}

}  // namespace northmark::detail
