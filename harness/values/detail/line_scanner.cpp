#include "harness/values/detail/line_scanner.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <utility>

namespace northmark::values_detail {

namespace {

enum class Character : std::uint8_t { other, quote, number, stop };

/// Outside strings. A zero follows the line.
constexpr std::array<Character, 256> characters = [] {
    std::array<Character, 256> kinds{};
    std::fill(&kinds['0'], &kinds['9'] + 1, Character::number);
    kinds['-'] = Character::number;
    kinds['"'] = Character::quote;
    kinds[0] = Character::stop;
    return kinds;
}();

constexpr std::array<bool, 256> is_plain_in_string = [] {
    std::array<bool, 256> is_plain{};
    std::fill(&is_plain[' '], &is_plain['~'] + 1, true);
    is_plain['"'] = is_plain['\\'] = false;
    return is_plain;
}();

bool is_decimal_digit(char character) {
    return character >= '0' && character <= '9';
}

const char* add_digits(const char* at, std::uint64_t& digits) {
    for (; is_decimal_digit(*at); ++at) {
        digits = digits * 10 + static_cast<unsigned>(*at - '0');
    }
    return at;
}

/// Returns its end, or null.
const char* scan_number(const char* begin, const char* line_end, double& number) {
    constexpr std::array<double, 16> powers{1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                            1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    const char* const first = begin + (*begin == '-' ? 1 : 0);
    std::uint64_t digits = 0;
    const char* const point = add_digits(first, digits);
    const char* const end = *point == '.' ? add_digits(point + 1, digits) : point;
    if (point == first || (*first == '0' && point != first + 1) || end == point + 1) {
        return nullptr;
    }
    if (end - first >= std::ssize(powers) || *end == 'e' || *end == 'E') {
        const auto [stop, error] = std::from_chars(begin, line_end, number);
        return error == std::errc{} ? stop : nullptr;
    }
    // Both are exact, so the quotient is the nearest double.
    number = static_cast<double>(static_cast<std::int64_t>(digits));
    number = end == point ? number : number / powers[static_cast<std::size_t>(end - point - 1)];
    number = first == begin ? number : -number;
    return end;
}

}  // namespace

bool LineScanner::scan(std::string_view line) {
    if (line.size() > longest_line) {
        return false;
    }
    padded_.assign(line);
    outline_.resize(std::max(outline_.size(), line.size()));
    tokens_.clear();
    const char* at = padded_.c_str();
    const char* const end = at + line.size();
    char* out = outline_.data();
    while (true) {
        const Character kind = characters[static_cast<unsigned char>(*at)];
        if (kind == Character::other) {
            *out++ = *at++;
        } else if (kind == Character::quote) {
            const char* const begin = at;
            do {
                *out++ = *at++;
            } while (is_plain_in_string[static_cast<unsigned char>(*at)]);
            if (*at++ != '"') {
                return false;
            }
            // A key with a blank before its colon is taken for a value. No such line is learnt.
            if (*at != ':') {
                tokens_.push_back({{begin + 1, at - 1}});
                out -= tokens_.back().text.size();
            }
            *out++ = '"';
        } else if (kind == Character::number) {
            LineToken& token = tokens_.emplace_back();
            const char* const stop = scan_number(at, end, token.number);
            if (stop == nullptr) {
                return false;
            }
            token.text = {std::exchange(at, stop), stop};
            *out++ = '0';
        } else {
            outline_size_ = static_cast<std::size_t>(out - outline_.data());
            return at == end;
        }
    }
}

}  // namespace northmark::values_detail
