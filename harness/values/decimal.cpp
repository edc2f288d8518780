#include "harness/values/decimal.hpp"

#include <algorithm>
#include <bit>

namespace northmark {
namespace {

constexpr unsigned most_fraction_bits = 16;

template <std::uint64_t Base, std::size_t Count>
constexpr std::array<std::uint64_t, Count> powers_of = [] {
    std::array<std::uint64_t, Count> powers{1};
    for (std::size_t exponent = 1; exponent < Count; ++exponent) {
        powers[exponent] = powers[exponent - 1] * Base;
    }
    return powers;
}();

constexpr std::array<char, 200> digit_pairs = [] {
    std::array<char, 200> pairs{};
    for (std::size_t value = 0; value < 100; ++value) {
        pairs[2 * value] = static_cast<char>('0' + value / 10);
        pairs[2 * value + 1] = static_cast<char>('0' + value % 10);
    }
    return pairs;
}();

unsigned count_digits(std::uint64_t value) {
    // 1233 / 4096 is just over log10(2), so the guess is right or one too many.
    const auto guess = static_cast<unsigned>(std::bit_width(value)) * 1233 / 4096;
    return guess + (value >= powers_of<10, 20>[guess] ? 1 : 0);
}

}  // namespace

char* write_digits(char* out, std::uint64_t value, unsigned count) {
    unsigned left = count;
    for (; left >= 2; left -= 2, value /= 100) {
        std::memcpy(out + left - 2, &digit_pairs[value % 100 * 2], 2);
    }
    if (left == 1) {
        *out = static_cast<char>('0' + value);
    }
    return out + count;
}

char* write_large_whole(char* out, std::uint64_t value) {
    return write_digits(out, value, count_digits(value));
}

char* write_time(char* out, CaptureTime time) {
    constexpr std::uint64_t per_second = 1'000'000'000;
    constexpr unsigned decimals = 9;
    const std::int64_t count = time.time_since_epoch().count();
    const auto magnitude =
        count < 0 ? 0 - static_cast<std::uint64_t>(count) : static_cast<std::uint64_t>(count);
    *out = '-';
    out = write_whole(count < 0 ? out + 1 : out, magnitude / per_second);
    *out++ = '.';
    char* end = write_digits(out, magnitude % per_second, decimals);
    while (end > out + 1 && end[-1] == '0') {
        --end;
    }
    return end;
}

QuantityWriter::QuantityWriter(const Field& field)
    : field_(&field), numerator_(static_cast<std::uint64_t>(field.structure->scale.numerator)) {
    const auto denominator = static_cast<std::uint64_t>(field.structure->scale.denominator);
    fraction_bits_ = static_cast<unsigned>(std::countr_zero(denominator));
    is_binary_fraction_ = std::has_single_bit(denominator) &&
                          fraction_bits_ <= most_fraction_bits &&
                          std::bit_width(numerator_) + field.bits < detail::word_bits;
}

char* QuantityWriter::write(char* out, std::int64_t count) const {
    if (!is_binary_fraction_) {
        char* end = std::to_chars(out, out + decimal_room - 2, field_->number_of(count)).ptr;
        const bool is_whole = std::none_of(out, end, [](char c) { return c == '.' || c == 'e'; });
        return is_whole ? std::copy_n(".0", 2, end) : end;
    }
    const std::uint64_t scaled =
        static_cast<std::uint64_t>(count < 0 ? -count : count) * numerator_;
    *out = '-';
    out = write_whole(count < 0 ? out + 1 : out, scaled >> fraction_bits_);
    *out++ = '.';
    const std::uint64_t fraction = scaled & (detail::bit_at(fraction_bits_) - 1);
    if (fraction == 0) {
        *out = '0';
        return out + 1;
    }
    // An odd n over 2^k is n * 5^k over 10^k: exactly k decimals, the last of them a 5.
    const auto halvings = static_cast<unsigned>(std::countr_zero(fraction));
    const unsigned decimals = fraction_bits_ - halvings;
    const std::uint64_t power = powers_of<5, most_fraction_bits + 1>[decimals];
    return write_digits(out, (fraction >> halvings) * power, decimals);
}

}  // namespace northmark
