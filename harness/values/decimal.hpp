#pragma once

#include <array>
#include <charconv>
#include <cstdint>
#include <cstring>

#include "harness/core/time.hpp"
#include "northmark/codec/field.hpp"

// Numbers as decimal text. Each function writes at `out`, which has room for `decimal_room`
// characters, and returns the end of what it wrote.
namespace northmark {

inline constexpr std::size_t decimal_room = 48;

/// Exactly `count` digits, with leading zeros.
char* write_digits(char* out, std::uint64_t value, unsigned count);

char* write_large_whole(char* out, std::uint64_t value);

inline char* write_whole(char* out, std::uint64_t value) {
    if (value >= 10) {
        return write_large_whole(out, value);
    }
    *out = static_cast<char>('0' + value);
    return out + 1;
}

inline char* write_signed(char* out, std::int64_t value) {
    *out = '-';
    const auto magnitude = static_cast<std::uint64_t>(value < 0 ? -value : value);
    return write_whole(value < 0 ? out + 1 : out, magnitude);
}

/// Seconds since 1970, with every digit that is not zero: "1600000000.25".
char* write_time(char* out, CaptureTime time);

/// Writes the values of one quantity so that they encode back to the same bits, with a point.
class QuantityWriter {
public:
    QuantityWriter() = default;
    explicit QuantityWriter(const Field& field);

    char* write(char* out, std::int64_t count) const;

private:
    const Field* field_ = nullptr;
    /// For a scale of `numerator_ / 2^fraction_bits_`, whose decimals are exact and few.
    bool is_binary_fraction_ = false;
    std::uint64_t numerator_ = 1;
    unsigned fraction_bits_ = 0;
};

}  // namespace northmark
