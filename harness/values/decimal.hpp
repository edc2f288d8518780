#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#include "harness/support/time.hpp"
#include "northmark/codec/field.hpp"

// Numbers as decimal text. Each function writes at `out`, which has room for `decimal_room`
// characters, and returns the end of what it wrote.
namespace northmark {

inline constexpr std::size_t decimal_room = 48;

namespace values_detail {

inline constexpr std::uint64_t eight_digit_limit = 100'000'000;

/// The digits of a value under `eight_digit_limit`, one an octet, the first in the lowest. Each
/// step halves every lane: by 10,000, by 100 and by 10, dividing by way of a multiplication.
[[nodiscard, gnu::always_inline]] inline std::uint64_t eight_digits(std::uint64_t value) {
    const std::uint64_t upper_four = value * 109'951'163 >> 40;
    const std::uint64_t fours = upper_four | (value - upper_four * 10'000) << 32;
    const std::uint64_t upper_twos = fours * 10'486 >> 20 & 0x0000'007F'0000'007F;
    const std::uint64_t twos = upper_twos | (fours - upper_twos * 100) << 16;
    const std::uint64_t tens = twos * 103 >> 10 & 0x000F'000F'000F'000F;
    return tens | (twos - tens * 10) << 8;
}

inline void put_eight_digits(char* out, std::uint64_t digits) {
    std::uint64_t text = digits | 0x3030'3030'3030'3030;
    text = std::endian::native == std::endian::little ? text : __builtin_bswap64(text);
    std::memcpy(out, &text, sizeof text);
}

struct ShortWhole {
    std::array<char, 3> digits{};
    std::uint8_t size = 0;
};

extern const std::array<ShortWhole, 1000> short_wholes;

char* write_large_whole(char* out, std::uint64_t value);

}  // namespace values_detail

[[gnu::always_inline]] inline char* write_whole(char* out, std::uint64_t value) {
    if (value < values_detail::short_wholes.size()) {
        const values_detail::ShortWhole& whole = values_detail::short_wholes[value];
        std::memcpy(out, &whole, sizeof whole);
        return out + whole.size;
    }
    if (value >= values_detail::eight_digit_limit) [[unlikely]] {
        return values_detail::write_large_whole(out, value);
    }
    const std::uint64_t digits = values_detail::eight_digits(value);
    const int leading_zeros = std::countr_zero(digits) / 8;
    values_detail::put_eight_digits(out, digits >> leading_zeros * 8);
    return out + 8 - leading_zeros;
}

inline char* write_signed(char* out, std::int64_t value) {
    *out = '-';
    const auto magnitude =
        value < 0 ? 0 - static_cast<std::uint64_t>(value) : static_cast<std::uint64_t>(value);
    return write_whole(value < 0 ? out + 1 : out, magnitude);
}

/// Seconds since 1970, with every digit that is not zero: "1600000000.25".
char* write_time(char* out, CaptureTime time);

/// As `format_number`.
char* write_number(char* out, double number);

/// Writes the values of one quantity so that they encode back to the same bits, with a point.
class QuantityWriter {
public:
    QuantityWriter() = default;
    /// Each value is multiplied by `factor`.
    explicit QuantityWriter(const Field& field, double factor = 1);

    char* write(char* out, std::int64_t count) const;
    /// As `format_number`: the fewest digits that give the value back, and no point in a whole one.
    char* write_plain(char* out, std::int64_t count) const;

private:
    [[gnu::noinline]] char* write_shortest(char* out, std::int64_t count) const;

    const Field* field_ = nullptr;
    double factor_ = 1;
    /// For a scale of `numerator_ / 2^fraction_bits_`, whose decimals are exact and few.
    bool is_binary_fraction_ = false;
    bool are_exact_digits_fewest_ = false;
    std::uint64_t numerator_ = 1;
    unsigned fraction_bits_ = 0;
};

}  // namespace northmark
