#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "harness/records/field_path.hpp"
#include "harness/records/field_rows.hpp"

namespace northmark {

/// A test of a record, such as `I010/161/TRK == 12 and I010/090/FL > 100`.
/// Each thread needs its own copy.
class Expression {
public:
    static constexpr std::size_t longest_text = 65536;
    static constexpr std::size_t deepest_nesting = 64;

    /// Throws `Error` with the cause, the text and a caret.
    Expression(std::string_view text, const Catalog& catalog);

    [[nodiscard]] bool matches(const Record& record) const;
    /// The row must have the fields that `add_fields` names.
    [[nodiscard]] bool matches(const FieldRow& row) const;
    /// Appends the field of each path, which is null if the edition lacks it.
    void add_fields(const Edition& edition, std::vector<const Field*>& fields) const {
        add_fields(root_, edition, fields);
    }
    /// How far a record is from matching, to rank near misses: 0 if it matches, under 1 for each
    /// number that is off, more for what else differs.
    [[nodiscard]] double distance(const Record& record) const { return distance(root_, record); }
    /// Whether a record of that category could match, going by the categories of the paths.
    [[nodiscard]] bool may_match(Category category) const;
    /// A numeric field of the edition, and values of which it must have one for a match. Null if
    /// the expression asks nothing of that kind.
    [[nodiscard]] std::pair<const Field*, std::vector<double>> required_values(
        const Edition& edition) const;

    [[nodiscard]] const std::string& text() const { return text_; }

private:
    enum class Operator : std::uint8_t {
        any,
        all,
        negation,
        present,
        equal,
        unequal,
        less,
        less_or_equal,
        greater,
        greater_or_equal,
    };
    struct Literal {
        std::string text;
        std::optional<double> number;
    };
    struct Node {
        Operator op = Operator::any;
        std::vector<Node> operands;
        std::optional<FieldPath> path;
        std::vector<Literal> literals;  ///< `equal` takes any of several.
    };
    class Parser;

    template <typename AnyRecord>
    static bool holds(const Node& node, const AnyRecord& record);
    static void add_fields(const Node& node, const Edition& edition,
                           std::vector<const Field*>& fields);
    static double distance(const Node& node, const Record& record);
    static double comparison_distance(const Node& node, const Record& record);
    static bool compares(Operator op, const Value& value, const Literal& literal);
    static std::optional<bool> outcome_in(const Node& node, Category category);

    std::string text_;
    Node root_;
};

}  // namespace northmark
