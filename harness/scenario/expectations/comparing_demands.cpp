#include <algorithm>

#include "harness/scenario/expectations/demands.hpp"

namespace northmark::scenarios {
namespace {

/// Paths that both sides have, or a map from the input's path to the output's.
std::vector<FieldPair> read_field_pairs(const YamlNode& node, const Reader& reader) {
    std::vector<FieldPair> pairs;
    if (node.is_map()) {
        for (const YamlEntry& entry : node.entries()) {
            pairs.push_back({reader.element(entry.key), reader.element(entry.value)});
        }
    } else {
        for (const FieldPath& path : reader.elements(&node)) {
            pairs.push_back({path, path});
        }
    }
    if (pairs.empty()) {
        node.fail("name at least one field");
    }
    return pairs;
}

/// Where both sides are of one category, an input without a selection shares the output's.
Origin read_origin(const YamlFields& fields, const ExpectationText& text) {
    Origin origin{.channel = text.reader.channel(fields.required("from"), Direction::send),
                  .selection = text.reader.selection(fields)};
    if (const YamlNode* key = fields.find("key")) {
        origin.key = read_field_pairs(*key, text.reader);
    }
    const bool crosses_categories = std::ranges::any_of(origin.key, [](const FieldPair& pair) {
        return pair.input.category() != pair.output.category();
    });
    if (origin.selection.admits_all_records() && !crosses_categories) {
        origin.selection = text.expectation.selection;
    }
    return origin;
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

CompareOptions read_comparison(const YamlFields& fields, const ExpectationText& text) {
    CompareOptions options{.keys = read_paths(fields.find("key"), text.reader),
                           .ignored = read_paths(fields.find("ignore"), text.reader),
                           .max_listed = 3};
    for (const auto& [path, amount] : read_tolerances(fields, text.reader)) {
        options.tolerances.push_back({path, amount});
    }
    try {
        validate(options, text.reader.catalog());
    } catch (const Error& error) {
        text.node.fail(error.what());
    }
    return options;
}

/// `same_as: in` is short for `same_as: {from: in}`.
YamlNode long_form(const YamlNode& node, const char* key) {
    if (node.is_map()) {
        return node;
    }
    const YamlNode key_node{.kind = YamlKind::scalar, .place = node.place, .scalar = key};
    return {.kind = YamlKind::map, .place = node.place, .map = {{key_node, node}}};
}

}  // namespace

ExpectationKind read_latency(const ExpectationText& text) {
    const YamlFields fields = text.node.fields(keys_of("latency"));
    Latency latency{.origin = read_origin(fields, text),
                    .p50 = optional_time(fields, "p50"),
                    .p90 = optional_time(fields, "p90"),
                    .p99 = optional_time(fields, "p99"),
                    .max = optional_time(fields, "max")};
    if (!latency.p50 && !latency.p90 && !latency.p99 && !latency.max) {
        text.node.fail("this needs a limit: p50, p90, p99 or max");
    }
    return latency;
}

ExpectationKind read_loss(const ExpectationText& text) {
    const YamlFields fields = text.node.fields(keys_of("loss"));
    Loss loss{.origin = read_origin(fields, text)};
    if (const YamlNode* max = fields.find("max"); max != nullptr && max->text().ends_with('%')) {
        loss.largest_share = max->fraction();
    } else if (max != nullptr) {
        loss.most_records = static_cast<std::uint64_t>(max->integer());
    }
    return loss;
}

ExpectationKind read_carries(const ExpectationText& text) {
    const YamlFields fields = text.node.fields(keys_of("carries"));
    static_cast<void>(fields.required("key"));
    Carries carries{.origin = read_origin(fields, text),
                    .fields = read_field_pairs(fields.required("fields"), text.reader)};
    for (const auto& [path, amount] : read_tolerances(fields, text.reader)) {
        const FieldTolerance& tolerance =
            carries.tolerances.emplace_back(FieldTolerance{path, amount});
        const auto is_for = [&](const FieldPair& pair) {
            return lies_under(pair.output.text(), tolerance.path);
        };
        if (std::ranges::none_of(carries.fields, is_for)) {
            fields.required("tolerance").fail(tolerance.path + " is not among the output's fields");
        }
    }
    return carries;
}

ExpectationKind read_same_as(const ExpectationText& text) {
    const YamlNode node = long_form(text.node, "from");
    const YamlFields fields = node.fields(keys_of("same_as"));
    return SameAs{.origin = read_origin(fields, text), .options = read_comparison(fields, text)};
}

ExpectationKind read_golden(const ExpectationText& text) {
    const YamlNode node = long_form(text.node, "recording");
    const YamlFields fields = node.fields(keys_of("golden"));
    return Golden{.path = text.reader.path(fields.required("recording")),
                  .options = read_comparison(fields, text)};
}

ExpectationKind read_decodes(const ExpectationText& text) {
    const YamlFields fields = text.node.fields(keys_of("decodes"));
    Decodes decodes{.input = text.reader.channel(fields.required("from"), Direction::send),
                    .options = {.format = fields.required("adapter").parsed(parse_decoder_format,
                                                                            "jsonl or tshark"),
                                .ignored = read_paths(fields.find("ignore"), text.reader),
                                .tolerances = read_tolerances(fields, text.reader)}};
    if (const YamlNode* renamed = fields.find("rename")) {
        for (const YamlEntry& entry : renamed->entries()) {
            decodes.options.renamed[entry.key.scalar] =
                read_paths(&entry.value, text.reader).front();
        }
    }
    return decodes;
}

}  // namespace northmark::scenarios
