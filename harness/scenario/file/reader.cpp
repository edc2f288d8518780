#include "harness/scenario/file/reader.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/format.h>

#include "harness/support/size.hpp"
#include "northmark/codec/spelling.hpp"

namespace northmark::scenarios {

std::string Reader::path(const YamlNode& node) const {
    const std::filesystem::path folder = std::filesystem::path(scenario.file).parent_path();
    return ((folder.empty() ? "." : folder) / node.text()).string();
}

ChannelIndex Reader::channel(const YamlNode& node, std::optional<Direction> direction) const {
    std::vector<std::string> names;
    for (const Channel& known : scenario.channels) {
        if (known.name != node.text()) {
            names.push_back(known.name);
            continue;
        }
        if (direction && known.direction != direction) {
            node.fail(fmt::format("this needs a channel with '{}', which '{}' is not",
                                  direction == Direction::send ? "send" : "listen", known.name));
        }
        return static_cast<ChannelIndex>(names.size());
    }
    node.fail(
        fmt::format("there is no channel '{}'{}", node.text(), did_you_mean(node.text(), names)));
}

std::vector<EditionPin> Reader::pins(const YamlNode& node) const {
    std::vector<EditionPin> pinned;
    for (const YamlEntry& entry : node.entries()) {
        pinned.push_back(entry.value.parsed([&](const std::string& edition) {
            return parse_edition_pin(entry.key.scalar + '=' + edition, catalog());
        }));
    }
    return pinned;
}

FieldPath Reader::element(const YamlNode& node) const {
    FieldPath field =
        node.parsed([&](const std::string& text) { return FieldPath(text, catalog()); });
    if (held_by(field.newest()).shape != Shape::element) {
        node.fail(field.text() + " holds several fields; name one of them");
    }
    return field;
}

Filter Reader::filter(const YamlFields& fields, const Channel& channel) const {
    if (!channel.carries_text()) {
        refuse_keys(fields, {"matches"}, "needs a channel with 'content: text', or a 'log'");
        return {selection(fields)};
    }
    refuse_keys(fields, {"cat", "source", "where"},
                "is about records, and this channel carries text");
    const YamlNode* pattern = fields.find("matches");
    if (pattern == nullptr) {
        return {};
    }
    return {.pattern = pattern->parsed([](const std::string& text) { return Pattern(text); })};
}

SystemIndex Reader::system(const YamlNode& node) const {
    std::vector<std::string> names;
    for (const SystemUnderTest& known : scenario.systems) {
        if (names.emplace_back(known.name.empty() ? "system" : known.name) == node.text()) {
            return static_cast<SystemIndex>(names.size() - 1);
        }
    }
    const bool is_unnamed = names.size() == 1 && scenario.systems.front().name.empty();
    node.fail(fmt::format(
        "there is no system '{}'{}", node.text(),
        is_unnamed ? "; the only one is called 'system'" : did_you_mean(node.text(), names)));
}

const std::string& plain_name(const YamlNode& node) {
    const auto is_plain = [](unsigned char letter) {
        return std::isalnum(letter) != 0 || letter == '_' || letter == '-';
    };
    if (node.text().empty() || !std::ranges::all_of(node.text(), is_plain)) {
        node.fail("a name holds only letters, digits, - and _");
    }
    return node.text();
}

Expression Reader::expression(const YamlNode& node) const {
    return node.parsed([&](const std::string& text) { return Expression(text, catalog()); });
}

Selection Reader::selection(const YamlFields& fields) const {
    Selection selected;
    if (const YamlNode* categories = fields.find("cat")) {
        for (const YamlNode& item : categories->one_or_more()) {
            selected.categories.push_back(category_at(item));
        }
    }
    if (const YamlNode* sources = fields.find("source")) {
        for (const YamlNode& item : sources->one_or_more()) {
            selected.sources.push_back(item.parsed(parse_source, "SAC/SIC, as in 0/7"));
        }
    }
    if (const YamlNode* where = fields.find("where")) {
        selected.where = expression(*where);
    }
    return selected;
}

const Field& held_by(const Field& field) {
    const bool stands_for_part = field.stride != 0 || field.shape == Shape::choice;
    return stands_for_part ? held_by(field.parts.back()) : field;
}

Category category_at(const YamlNode& node) {
    return node.parsed(parse_category, "a category from 0 to 255");
}

Duration time_at(const YamlNode& node) {
    const Duration time = node.duration();
    if (time > std::chrono::years{1}) {
        node.fail_expecting("at most a year");
    }
    return time;
}

std::optional<Duration> optional_time(const YamlFields& fields, std::string_view key) {
    const YamlNode* node = fields.find(key);
    return node != nullptr ? std::optional(time_at(*node)) : std::nullopt;
}

Duration positive_time(const YamlNode& node) {
    if (time_at(node) <= Duration{0}) {
        node.fail_expecting("a time above 0");
    }
    return time_at(node);
}

double positive_number(const YamlNode& node) {
    if (node.number() <= 0) {
        node.fail_expecting("a number above 0");
    }
    return node.number();
}

std::uint64_t bytes_at(const YamlNode& node) {
    return node.parsed([](std::string_view text) { return parse_size(text); },
                       "a size such as 64MiB");
}

Window window_in(const YamlFields& fields) {
    const Window window{optional_time(fields, "from"), optional_time(fields, "until")};
    if (window.until && *window.until <= window.from.value_or(Duration{0})) {
        fields.required("until").fail("the window is empty: 'until' must come after 'from'");
    }
    return window;
}

const YamlEntry& sole_entry(const YamlNode& map, std::span<const std::string_view> keys) {
    const YamlEntry* found = nullptr;
    for (const YamlEntry& entry : map.entries()) {
        if (std::ranges::find(keys, entry.key.scalar) == keys.end()) {
            continue;
        }
        if (found != nullptr) {
            entry.key.fail(fmt::format("'{}' and '{}' each need an entry of their own",
                                       found->key.scalar, entry.key.scalar));
        }
        found = &entry;
    }
    if (found == nullptr) {
        map.fail(fmt::format("this needs one of: {}", fmt::join(keys, ", ")));
    }
    return *found;
}

void refuse_keys(const YamlFields& fields, std::initializer_list<std::string_view> keys,
                 std::string_view reason) {
    for (const std::string_view key : keys) {
        if (const YamlNode* node = fields.find(key)) {
            node->fail(fmt::format("'{}' {}", key, reason));
        }
    }
}

}  // namespace northmark::scenarios
