#include "harness/support/yaml/node.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>

#include <fmt/format.h>

#include "northmark/codec/numbers.hpp"
#include "northmark/codec/spelling.hpp"
#include "reports/formats/escape.hpp"

namespace northmark {
namespace {

/// How much of a long line is shown on each side of the caret.
constexpr std::size_t shown_context = 100;

std::string_view line_numbered(std::string_view text, std::uint32_t number) {
    for (std::uint32_t line = 1; line < number; ++line) {
        const std::size_t end = text.find('\n');
        text.remove_prefix(end == std::string_view::npos ? text.size() : end + 1);
    }
    return text.substr(0, text.find('\n'));
}

std::string shown_source(std::string_view text) {
    std::string spaced(text);
    std::ranges::replace(spaced, '\t', ' ');
    return terminal_safe(spaced);
}

std::size_t count_code_points(std::string_view text) {
    return static_cast<std::size_t>(
        std::ranges::count_if(text, [](char octet) { return (octet & 0xC0) != 0x80; }));
}

std::string safe_lines(std::string_view text) {
    std::string safe;
    for (std::size_t end = 0; (end = text.find('\n')) != std::string_view::npos;) {
        safe += terminal_safe(text.substr(0, end)) + '\n';
        text.remove_prefix(end + 1);
    }
    return safe + terminal_safe(text);
}

std::string summary_of(const YamlNode& node) {
    if (node.is_scalar()) {
        return fmt::format("'{}'", terminal_safe(node.scalar.substr(0, shown_context)));
    }
    if (node.is_list()) {
        return node.list.empty() ? "an empty list" : "a list";
    }
    return node.is_map() ? "a map" : "nothing";
}

std::string nearest_or_all(std::string_view word, std::span<const std::string_view> valid) {
    const std::vector<std::string> candidates(valid.begin(), valid.end());
    const std::string hint = did_you_mean(word, candidates);
    return hint.empty() ? fmt::format("; expected one of: {}", fmt::join(valid, ", ")) : hint;
}

template <typename Number, typename... Base>
std::optional<Number> read_whole(std::string_view text, Base... base) {
    if (text.starts_with('+') && !text.starts_with("+-")) {
        text.remove_prefix(1);
    }
    return parse_number<Number>(text, base...);
}

std::optional<std::int64_t> read_integer(std::string_view text) {
    const bool is_hex = text.starts_with("0x") || text.starts_with("0X");
    if (!is_hex && !text.starts_with("0o")) {
        return read_whole<std::int64_t>(text);
    }
    const bool has_sign = text.find_first_of("+-") != std::string_view::npos;
    return has_sign ? std::nullopt : read_whole<std::int64_t>(text.substr(2), is_hex ? 16 : 8);
}

std::optional<double> read_number(std::string_view text) {
    if (const auto integer = read_integer(text)) {
        return static_cast<double>(*integer);
    }
    return read_whole<double>(text);
}

std::optional<double> read_fraction(std::string_view text) {
    const bool is_percentage = text.ends_with('%');
    const auto number = read_number(text.substr(0, text.find_last_not_of("% ") + 1));
    const double whole = is_percentage ? 100 : 1;
    return number && *number >= 0 && *number <= whole ? std::optional(*number / whole)
                                                      : std::nullopt;
}

std::optional<bool> read_boolean(std::string text) {
    for (char& letter : text) {
        letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    }
    const bool is_true = text == "true" || text == "yes" || text == "on";
    const bool is_false = text == "false" || text == "no" || text == "off";
    return is_true || is_false ? std::optional(is_true) : std::nullopt;
}

}  // namespace

void YamlPlace::fail(std::string_view cause) const {
    if (!file) {
        throw YamlError(safe_lines(cause));
    }
    const std::string_view source = line_numbered(file->text, line);
    const std::size_t caret = std::min<std::size_t>(column - 1, source.size());
    const std::size_t first = caret - std::min(caret, shown_context);
    const std::string before = shown_source(source.substr(first, caret - first));
    const bool has_no_break_space = source.find("\u00A0") != std::string_view::npos;
    throw YamlError(fmt::format("{}:{}:{}: {}{}\n  {}{}\n  {}^", terminal_safe(file->name), line,
                                count_code_points(source.substr(0, caret)) + 1, safe_lines(cause),
                                has_no_break_space ? "; the line holds a no-break space" : "",
                                before, shown_source(source.substr(caret, shown_context)),
                                std::string(count_code_points(before), ' ')));
}

std::string to_string(const YamlPlace& place) {
    return fmt::format("{}:{}", place.file ? place.file->name : "", place.line);
}

void YamlNode::fail_expecting(std::string_view what) const {
    fail(fmt::format("expected {}, found {}", what, summary_of(*this)));
}

const std::string& YamlNode::text() const {
    if (!is_scalar()) {
        fail_expecting("a single value");
    }
    return scalar;
}

bool YamlNode::boolean() const {
    return parsed(read_boolean, "true or false");
}

std::int64_t YamlNode::integer(std::int64_t least, std::int64_t most) const {
    const std::int64_t value = parsed(read_integer, "a whole number");
    if (value < least || value > most) {
        fail_expecting(most == std::numeric_limits<std::int64_t>::max()
                           ? fmt::format("{} or more", least)
                           : fmt::format("{} to {}", least, most));
    }
    return value;
}

double YamlNode::number() const {
    return parsed(read_number, "a number such as 12 or -0.5");
}

double YamlNode::fraction() const {
    return parsed(read_fraction, "a share such as 0.05 or 5%");
}

Duration YamlNode::duration() const {
    return parsed(parse_duration, "a duration with its unit, such as 50ms, 1.5s or 2min");
}

std::size_t YamlNode::one_of(std::initializer_list<std::string_view> words) const {
    const auto* const found = std::ranges::find(words, text());
    if (found == words.end()) {
        fail(fmt::format("unknown value {}{}", summary_of(*this), nearest_or_all(scalar, words)));
    }
    return static_cast<std::size_t>(found - words.begin());
}

std::span<const YamlNode> YamlNode::items() const {
    if (!is_list()) {
        fail_expecting("a list");
    }
    return list;
}

std::span<const YamlNode> YamlNode::one_or_more() const {
    if (kind == YamlKind::null || (is_list() && list.empty())) {
        fail_expecting("one value or a list of them");
    }
    return is_list() ? std::span(list) : std::span(this, 1);
}

std::span<const YamlEntry> YamlNode::entries() const {
    if (!is_map()) {
        fail_expecting("a map of 'key: value'");
    }
    return map;
}

YamlFields YamlNode::fields(std::initializer_list<std::string_view> keys) const {
    return fields(std::span(keys.begin(), keys.size()));
}

YamlFields YamlNode::fields(std::span<const std::string_view> keys) const {
    for (const YamlEntry& entry : entries()) {
        const std::string& key = entry.key.scalar;
        if (std::ranges::find(keys, key) == keys.end()) {
            entry.key.fail(
                fmt::format("unknown key {}{}", summary_of(entry.key), nearest_or_all(key, keys)));
        }
    }
    return YamlFields(*this);
}

const YamlNode* YamlFields::find(std::string_view key) const {
    const auto found = std::ranges::find_if(
        node_->map, [&](const YamlEntry& entry) { return entry.key.scalar == key; });
    return found == node_->map.end() ? nullptr : &found->value;
}

const YamlNode& YamlFields::required(std::string_view key) const {
    const YamlNode* value = find(key);
    if (value == nullptr) {
        node_->fail(fmt::format("the key '{}' is missing", key));
    }
    return *value;
}

}  // namespace northmark
