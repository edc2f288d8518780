#include "northmark/codec/identifiers.hpp"

#include <charconv>

namespace northmark {
namespace {

template <typename Number>
std::optional<Number> parse_decimal(std::string_view text) {
    Number number{};
    const char* end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, number);
    if (error != std::errc{} || stop != end) {
        return std::nullopt;
    }
    return number;
}

template <typename Pair, typename Number>
std::optional<Pair> parse_decimal_pair(std::string_view text, char separator) {
    const std::size_t split = text.find(separator);
    if (split == std::string_view::npos) {
        return std::nullopt;
    }
    const auto first = parse_decimal<Number>(text.substr(0, split));
    const auto second = parse_decimal<Number>(text.substr(split + 1));
    if (!first || !second) {
        return std::nullopt;
    }
    return Pair{*first, *second};
}

}  // namespace

std::string to_string(Category category) {
    const std::string digits = std::to_string(number_of(category));
    return "CAT" + std::string(3 - digits.size(), '0') + digits;
}

std::string to_string(Version version) {
    return std::to_string(version.major_number) + '.' + std::to_string(version.minor_number);
}

std::string to_string(Source source) {
    return std::to_string(source.sac) + '/' + std::to_string(source.sic);
}

std::optional<Category> parse_category(std::string_view text) {
    if (text.starts_with("cat") || text.starts_with("CAT")) {
        text.remove_prefix(3);
    }
    const auto number = parse_decimal<std::uint8_t>(text);
    if (!number) {
        return std::nullopt;
    }
    return Category{*number};
}

std::optional<Version> parse_version(std::string_view text) {
    return parse_decimal_pair<Version, std::uint16_t>(text, '.');
}

std::optional<Source> parse_source(std::string_view text) {
    return parse_decimal_pair<Source, std::uint8_t>(text, '/');
}

}  // namespace northmark
