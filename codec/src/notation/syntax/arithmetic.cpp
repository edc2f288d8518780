#include "notation/syntax/arithmetic.hpp"

#include <charconv>
#include <cstdlib>
#include <limits>
#include <numeric>

namespace northmark::detail {
namespace {

using MaybeRational = std::optional<Rational>;

constexpr std::int64_t max_exponent = 62;

bool product_fits(std::int64_t left, std::int64_t right) {
    return left == 0 ||
           std::abs(right) <= std::numeric_limits<std::int64_t>::max() / std::abs(left);
}

MaybeRational exact_product(MaybeRational left, MaybeRational right) {
    if (!left || !right) {
        return std::nullopt;
    }
    const auto cancel = [](std::int64_t& numerator, std::int64_t& denominator) {
        const std::int64_t common = std::gcd(numerator, denominator);
        numerator /= common;
        denominator /= common;
    };
    cancel(left->numerator, right->denominator);
    cancel(right->numerator, left->denominator);
    if (!product_fits(left->numerator, right->numerator) ||
        !product_fits(left->denominator, right->denominator)) {
        return std::nullopt;
    }
    return Rational{left->numerator * right->numerator, left->denominator * right->denominator};
}

MaybeRational reciprocal_of(MaybeRational value) {
    if (!value || value->numerator == 0) {
        return std::nullopt;
    }
    const std::int64_t sign = value->numerator < 0 ? -1 : 1;
    return Rational{sign * value->denominator, sign * value->numerator};
}

MaybeRational raised_to(MaybeRational base, std::int64_t exponent) {
    if (!base || std::abs(exponent) > max_exponent) {
        return std::nullopt;
    }
    MaybeRational power = Rational{1, 1};
    for (std::int64_t done = 0; done < std::abs(exponent); ++done) {
        power = exact_product(power, base);
    }
    return exponent < 0 ? reciprocal_of(power) : power;
}

MaybeRational evaluate_decimal(std::string_view text) {
    std::string digits(text);
    std::int64_t places = 0;
    if (const std::size_t point = digits.find('.'); point != std::string::npos) {
        digits.erase(point, 1);
        places = static_cast<std::int64_t>(digits.size() - point);
    }
    std::int64_t number = 0;
    const char* end = digits.data() + digits.size();
    const auto [stop, error] = std::from_chars(digits.data(), end, number);
    if (error != std::errc{} || stop != end || number < 0) {
        return std::nullopt;
    }
    return exact_product(Rational{number, 1}, raised_to(Rational{10, 1}, -places));
}

MaybeRational evaluate_operand(std::string_view text, const Constants& constants) {
    const auto constant = constants.find(text);
    return constant == constants.end() ? evaluate_decimal(text) : Rational{constant->second, 1};
}

/// Strips a leading minus sign from `text`, and returns the factor that stands for it.
Rational take_sign(std::string_view& text) {
    const bool is_negative = text.starts_with('-');
    text.remove_prefix(is_negative ? 1 : 0);
    return {is_negative ? -1 : 1, 1};
}

MaybeRational evaluate_power(std::string_view text, const Constants& constants) {
    const std::size_t caret = text.find('^');
    const MaybeRational base = evaluate_operand(text.substr(0, caret), constants);
    if (caret == std::string_view::npos) {
        return base;
    }
    text.remove_prefix(caret + 1);
    const Rational sign = take_sign(text);
    const MaybeRational exponent = exact_product(sign, evaluate_operand(text, constants));
    if (!exponent || exponent->denominator != 1) {
        return std::nullopt;
    }
    return raised_to(base, exponent->numerator);
}

}  // namespace

std::optional<Rational> evaluate_product(std::string_view text, const Constants& constants) {
    MaybeRational product = take_sign(text);
    for (bool divides = false;;) {
        const std::size_t next = text.find_first_of("*/");
        const MaybeRational factor = evaluate_power(text.substr(0, next), constants);
        product = exact_product(product, divides ? reciprocal_of(factor) : factor);
        if (next == std::string_view::npos) {
            return product;
        }
        divides = text[next] == '/';
        text.remove_prefix(next + 1);
    }
}

}  // namespace northmark::detail
