#pragma once

#include "harness/scenario/expectations/evaluation.hpp"
#include "harness/scenario/file/keys.hpp"
#include "harness/scenario/file/reader.hpp"

namespace northmark::scenarios {

/// An expectation as the file has it. Its channel, filter and window have been read already.
struct ExpectationText {
    const YamlNode& node;  ///< The value under the kind's key.
    const Reader& reader;
    Expectation& expectation;

    /// The node's entries, which must be among the keys of the kind.
    [[nodiscard]] YamlFields fields() const { return node.fields(keys_of(expectation.kind)); }
    /// A field of the output.
    [[nodiscard]] FieldName output_field(const YamlNode& name) const;
    [[nodiscard]] std::vector<FieldName> output_fields(const YamlNode* names) const;
    void require_true() const;
};

/// What a kind can be about.
enum class Subject : std::uint8_t {
    records,
    records_or_lines,
    printed_text,
    process,
    process_or_channel,
};

using MakeEvaluation = std::function<std::unique_ptr<Evaluation>()>;

/// One kind of expectation. Each is defined in a file of `kinds/`, and listed in `kinds.cpp`.
struct ExpectationKind {
    std::string_view key;
    Subject subject;
    bool needs_times;  ///< A file has none.
    /// The keys of the maps that it reads, under the names that the JSON Schema gives them.
    KeySets keys;
    MakeEvaluation (*read)(const ExpectationText& text);
};

[[nodiscard]] const std::vector<ExpectationKind>& expectation_kinds();

/// For a class that reads its keys in its constructor. Each run gets a copy.
template <typename Kind>
[[nodiscard]] MakeEvaluation read_as(const ExpectationText& text) {
    return [kind = Kind(text)] { return std::make_unique<Kind>(kind); };
}

/// Both are inclusive.
struct Bounds {
    std::optional<double> min;
    std::optional<double> max;

    [[nodiscard]] bool contain(double number) const {
        return (!min || number >= *min) && (!max || number <= *max);
    }
    [[nodiscard]] bool ask_for_absence() const { return min == 0.0 || max == 0.0; }
};

/// "at least 3", "3 to 5"
[[nodiscard]] std::string to_string(const Bounds& bounds);
/// From `min` and `max`.
[[nodiscard]] Bounds bounds_in(const YamlNode& node, const YamlFields& fields);
/// The same, for what cannot be negative.
[[nodiscard]] Bounds bounds_of_amount(const YamlNode& node, const YamlFields& fields);

/// `same_as: in` is short for `same_as: {from: in}`.
[[nodiscard]] YamlNode long_form(const YamlNode& node, const char* key);
/// Paths of items or fields. `node` may be null.
[[nodiscard]] std::vector<std::string> read_paths(const YamlNode* node, const Reader& reader);
/// From `tolerance`.
[[nodiscard]] std::map<std::string, double> read_tolerances(const YamlFields& fields,
                                                            const Reader& reader);

/// Sets the expectation's origin from `from`, `key`, `cat`, `source`, `where` and `matches`.
void read_origin(const YamlFields& fields, const ExpectationText& text);
/// Names that both sides have, or a map from the input's name to the output's.
[[nodiscard]] std::vector<std::pair<FieldName, FieldName>> read_field_pairs(
    const YamlNode& node, const ExpectationText& text);

}  // namespace northmark::scenarios
