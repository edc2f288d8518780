#include "harness/scenario/expectations/kind.hpp"

#include <fmt/core.h>

#include "harness/compare/diff/compare_options.hpp"
#include "harness/records/units.hpp"

namespace northmark::scenarios {
namespace {

/// A path; or on a channel of text a group's name, perhaps with a unit: "altitude in ft".
FieldName field_on(const Channel& channel, const Filter& filter, const YamlNode& node,
                   const Reader& reader) {
    if (!channel.carries_text()) {
        return {.text = node.text(), .path = reader.element(node)};
    }
    if (!filter.pattern) {
        node.fail(channel.name +
                  " carries text, so its fields are the named groups of a 'matches'");
    }
    constexpr std::string_view separator = " in ";
    const std::size_t end = node.text().find(separator);
    FieldName name{.text = node.text().substr(0, end), .pattern = filter.pattern};
    name.group =
        node.parsed([&](const std::string&) { return filter.pattern->group_named(name.text); });
    if (end != std::string::npos) {
        name.unit = node.text().substr(end + separator.size());
        if (units_like(name.unit).empty()) {
            node.fail(fmt::format(
                "'{}' is no known unit, such as m, NM, ft, FL, m/s, kt, ft/min, s, ms or deg",
                name.unit));
        }
    }
    return name;
}

}  // namespace

FieldName ExpectationText::output_field(const YamlNode& name) const {
    return field_on(reader.scenario.channels[*expectation.channel], expectation.filter, name,
                    reader);
}

std::vector<FieldName> ExpectationText::output_fields(const YamlNode* names) const {
    std::vector<FieldName> fields;
    if (names != nullptr) {
        for (const YamlNode& name : names->one_or_more()) {
            fields.push_back(output_field(name));
        }
    }
    return fields;
}

void ExpectationText::require_true() const {
    if (!node.boolean()) {
        node.fail("this can only be true; leave the expectation out instead");
    }
}

std::string to_string(const Bounds& bounds) {
    if (bounds.min && bounds.max) {
        return bounds.min == bounds.max ? fmt::format("exactly {}", *bounds.min)
                                        : fmt::format("{} to {}", *bounds.min, *bounds.max);
    }
    return bounds.min ? fmt::format("at least {}", *bounds.min)
                      : fmt::format("at most {}", bounds.max.value_or(0));
}

Bounds bounds_in(const YamlNode& node, const YamlFields& fields) {
    Bounds bounds;
    if (const YamlNode* min = fields.find("min")) {
        bounds.min = min->number();
    }
    if (const YamlNode* max = fields.find("max")) {
        bounds.max = max->number();
    }
    if (!bounds.min && !bounds.max) {
        node.fail("this needs 'min' or 'max'");
    }
    if (bounds.max && bounds.min > bounds.max) {
        node.fail("'min' is above 'max'");
    }
    return bounds;
}

Bounds bounds_of_amount(const YamlNode& node, const YamlFields& fields) {
    const Bounds bounds = bounds_in(node, fields);
    if (bounds.min.value_or(0) < 0 || bounds.max.value_or(0) < 0) {
        node.fail("a bound cannot be negative here");
    }
    if (bounds.min == 0.0 && !bounds.max) {
        node.fail("'min: 0' alone can never fail");
    }
    return bounds;
}

YamlNode long_form(const YamlNode& node, const char* key) {
    if (node.is_map()) {
        return node;
    }
    const YamlNode key_node{.kind = YamlKind::scalar, .place = node.place, .scalar = key};
    return {.kind = YamlKind::map, .place = node.place, .map = {{key_node, node}}};
}

std::vector<std::string> read_paths(const YamlNode* node, const Reader& reader) {
    std::vector<std::string> paths;
    if (node != nullptr) {
        for (const YamlNode& item : node->one_or_more()) {
            paths.push_back(item.parsed([&](const std::string& path) {
                return path == encoding_path ? path : FieldPath(path, reader.catalog()).text();
            }));
        }
    }
    return paths;
}

std::map<std::string, double> read_tolerances(const YamlFields& fields, const Reader& reader) {
    std::map<std::string, double> tolerances;
    if (const YamlNode* node = fields.find("tolerance")) {
        for (const YamlEntry& entry : node->entries()) {
            tolerances[read_paths(&entry.key, reader).front()] = positive_number(entry.value);
        }
    }
    return tolerances;
}

std::vector<std::pair<FieldName, FieldName>> read_field_pairs(const YamlNode& node,
                                                              const ExpectationText& text) {
    const Origin& origin = *text.expectation.origin;
    std::vector<std::pair<FieldName, FieldName>> pairs;
    const auto add = [&](const YamlNode& in, const YamlNode& out) {
        auto& [input, output] =
            pairs.emplace_back(field_on(text.reader.scenario.channels[origin.channels.front()],
                                        origin.filter, in, text.reader),
                               text.output_field(out));
        input.partner = output.path ? &held_by(output.path->newest()) : nullptr;
        output.partner = input.path ? &held_by(input.path->newest()) : nullptr;
    };
    if (node.is_map()) {
        for (const YamlEntry& entry : node.entries()) {
            add(entry.key, entry.value);
        }
    } else {
        for (const YamlNode& name : node.one_or_more()) {
            add(name, name);
        }
    }
    if (pairs.empty()) {
        node.fail("name at least one field");
    }
    return pairs;
}

/// Where both sides are of one category, an input without a selection shares the output's.
void read_origin(const YamlFields& fields, const ExpectationText& text) {
    const std::vector<Channel>& channels = text.reader.scenario.channels;
    const YamlNode* key = fields.find("key");
    Origin& origin =
        text.expectation.origin.emplace(Origin{.place = (key != nullptr ? *key : text.node).place});
    for (const YamlNode& name : fields.required("from").one_or_more()) {
        const ChannelIndex index =
            origin.channels.emplace_back(text.reader.channel(name, Direction::send));
        if (channels[index].content == ChannelContent::raw ||
            channels[index].content != channels[origin.channels.front()].content) {
            name.fail("the inputs must all carry ASTERIX, or all text");
        }
        if (std::ranges::count(origin.channels, index) > 1) {
            name.fail("this channel is named twice");
        }
    }
    const Channel& input = channels[origin.channels.front()];
    origin.filter = text.reader.filter(fields, input);
    if (key != nullptr) {
        for (auto& [in, out] : read_field_pairs(*key, text)) {
            origin.input_key.push_back(std::move(in));
            origin.output_key.push_back(std::move(out));
        }
    } else if (input.content != channels[*text.expectation.channel].content) {
        text.node.fail("records and lines of text can be paired only by a 'key'");
    }
    const bool is_one_category = std::ranges::equal(
        origin.input_key, origin.output_key, [](const FieldName& in, const FieldName& out) {
            return in.path && out.path && in.path->category() == out.path->category();
        });
    if (origin.filter.selection.admits_all_records() && !origin.filter.pattern && is_one_category) {
        origin.filter = text.expectation.filter;
    }
}

}  // namespace northmark::scenarios
