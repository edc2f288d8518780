#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

#include "notation/syntax/outline.hpp"

namespace northmark::detail {

/// The whole numbers that `let` has named.
using Constants = std::map<std::string, std::int64_t, std::less<>>;

/// Reads one line from left to right. Whatever is not as expected throws `DefinitionError`; the
/// `what` of a call names the expected thing for that message.
class Scanner {
public:
    explicit Scanner(const OutlineLine& line) : line_(&line), rest_(line.text) {}

    [[nodiscard]] const OutlineLine& line() const { return *line_; }
    /// Of the next word.
    [[nodiscard]] Location where() const;
    [[noreturn]] void fail(const std::string& cause) const;
    [[noreturn]] void fail_expecting(std::string_view what) const;

    /// True at the end of the line, and at a comment.
    [[nodiscard]] bool at_end() const { return rest_.empty() || rest_.front() == '#'; }
    [[nodiscard]] bool at(char symbol) const { return rest_.starts_with(symbol); }
    [[nodiscard]] bool at_digit() const;
    /// At a name or a path: these start with a capital or a digit, and keywords never do.
    [[nodiscard]] bool at_name() const;
    void expect_end() const;

    [[nodiscard]] std::string_view peek_word() const;
    std::string_view word(std::string_view what);
    bool accept_word(std::string_view keyword);
    void expect_word(std::string_view keyword);
    bool accept_symbol(std::string_view symbol);
    void expect_symbol(std::string_view symbol);

    /// Up to the first of `stops` or the end of the line, without the blanks around it.
    std::string_view text_until(std::string_view stops);
    std::string quoted(std::string_view what);

    /// Decimal, or hexadecimal after "0x".
    std::uint64_t whole_number(std::string_view what);
    std::uint32_t number_between(std::uint32_t least, std::uint32_t most, std::string_view what);
    /// Decimals and constants joined by `*`, `/` and `^`, without blanks: -180/2^31.
    Rational rational(const Constants& constants = {});
    Version version();
    Category category();

private:
    void advance(std::size_t octets);

    const OutlineLine* line_;
    std::string_view rest_;
};

/// Reads `>= x`, `> x`, `<= x` or `< x` into `element`, if one is next.
bool accept_limit(Scanner& scanner, Structure& element, const Constants& constants = {});

}  // namespace northmark::detail
