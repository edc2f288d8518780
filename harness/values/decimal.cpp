#include "harness/values/decimal.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "northmark/codec/fault.hpp"

namespace northmark {
namespace {

constexpr unsigned most_fraction_bits = 16;

}  // namespace

constexpr std::array<values_detail::ShortWhole, 1000> values_detail::short_wholes = [] {
    std::array<ShortWhole, 1000> wholes{};
    for (std::size_t value = 0; value < wholes.size(); ++value) {
        ShortWhole& whole = wholes[value];
        whole = value < 10 ? ShortWhole{} : wholes[value / 10];
        whole.digits[whole.size++] = static_cast<char>('0' + value % 10);
    }
    return wholes;
}();

char* values_detail::write_large_whole(char* out, std::uint64_t value) {
    out = write_whole(out, value / eight_digit_limit);
    put_eight_digits(out, eight_digits(value % eight_digit_limit));
    return out + 8;
}

char* write_time(char* out, CaptureTime time) {
    constexpr std::uint64_t per_second = 1'000'000'000;
    const std::int64_t count = time.time_since_epoch().count();
    const auto magnitude =
        count < 0 ? 0 - static_cast<std::uint64_t>(count) : static_cast<std::uint64_t>(count);
    *out = '-';
    out = write_whole(count < 0 ? out + 1 : out, magnitude / per_second);
    *out++ = '.';
    const std::uint64_t fraction = magnitude % per_second;
    *out++ = static_cast<char>('0' + fraction / values_detail::eight_digit_limit);
    const std::uint64_t digits =
        values_detail::eight_digits(fraction % values_detail::eight_digit_limit);
    values_detail::put_eight_digits(out, digits);
    return out + 8 - std::countl_zero(digits) / 8;
}

char* write_number(char* out, double number) {
    const bool is_usual = std::abs(number) < 1e15 && std::abs(number) >= 1e-7;
    return is_usual ? std::to_chars(out, out + decimal_room, number, std::chars_format::fixed).ptr
                    : std::ranges::copy(format_number(number), out).out;
}

QuantityWriter::QuantityWriter(const Field& field, double factor)
    : field_(&field),
      factor_(factor),
      numerator_(static_cast<std::uint64_t>(field.structure->scale.numerator)) {
    const auto whole_factor = static_cast<std::uint64_t>(factor);
    const bool is_whole = static_cast<double>(whole_factor) == factor &&
                          !__builtin_mul_overflow(numerator_, whole_factor, &numerator_);
    const auto denominator = static_cast<std::uint64_t>(field.structure->scale.denominator);
    fraction_bits_ = static_cast<unsigned>(std::countr_zero(denominator));
    is_binary_fraction_ = is_whole && std::has_single_bit(denominator) &&
                          fraction_bits_ <= most_fraction_bits &&
                          std::bit_width(numerator_) + field.bits < word_bits;
    // The last exact digit is a 5. Rounding it away moves a value of so few digits to another
    // double.
    constexpr double most_exact = 9e15;
    are_exact_digits_fewest_ = is_binary_fraction_ && std::ldexp(static_cast<double>(numerator_),
                                                                 static_cast<int>(field.bits)) *
                                                              std::pow(5.0, fraction_bits_) <
                                                          most_exact;
}

char* QuantityWriter::write_shortest(char* out, std::int64_t count) const {
    char* end = std::to_chars(out, out + decimal_room - 2, field_->number_of(count) * factor_).ptr;
    const bool is_whole = std::none_of(out, end, [](char c) { return c == '.' || c == 'e'; });
    return is_whole ? std::copy_n(".0", 2, end) : end;
}

char* QuantityWriter::write(char* out, std::int64_t count) const {
    if (!is_binary_fraction_) {
        return write_shortest(out, count);
    }
    const std::uint64_t scaled =
        static_cast<std::uint64_t>(count < 0 ? -count : count) * numerator_;
    *out = '-';
    out = write_whole(count < 0 ? out + 1 : out, scaled >> fraction_bits_);
    *out++ = '.';
    const std::uint64_t fraction_mask = bit_at(fraction_bits_) - 1;
    std::uint64_t fraction = scaled & fraction_mask;
    if (fraction == 0) {
        *out = '0';
        return out + 1;
    }
    // An odd n over 2^k is n * 5^k over 10^k: exactly k decimals, the last of them a 5.
    char* end = out + fraction_bits_ - std::countr_zero(fraction);
    for (; out < end; out += 8) {
        fraction *= values_detail::eight_digit_limit;
        values_detail::put_eight_digits(out,
                                        values_detail::eight_digits(fraction >> fraction_bits_));
        fraction &= fraction_mask;
    }
    return end;
}

char* QuantityWriter::write_plain(char* out, std::int64_t count) const {
    if (!are_exact_digits_fewest_) {
        return write_number(out, field_->number_of(count) * factor_);
    }
    char* end = write(out, count);
    return end[-1] == '0' ? end - 2 : end;
}

}  // namespace northmark
