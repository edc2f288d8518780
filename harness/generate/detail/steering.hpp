#pragma once

#include <functional>
#include <random>

#include "northmark/codec/record_builder.hpp"
#include "northmark/codec/requirement.hpp"

namespace northmark::generate_detail {

/// Changes a record under construction until a condition comes out as wanted. It searches at
/// random, so the caller checks the result, and may try again.
class Steering {
public:
    /// `fill` brings an item or a subfield into the record, with legal values.
    Steering(RecordBuilder& builder, std::mt19937_64& random,
             std::function<void(const Field&)> fill)
        : builder_(builder), random_(random), fill_(std::move(fill)) {}

    [[nodiscard]] bool holds(const Condition& condition);
    void steer(const Condition& condition, bool is_wanted);
    void steer(const RuleExpression& expression, bool is_wanted, std::size_t repetition = 0);

    /// The most that any field of the expression has, and at least 1.
    [[nodiscard]] std::size_t repetitions_in(const RuleExpression& expression);
    void bring_in(const Field& field);

private:
    [[nodiscard]] std::optional<Record> record();
    [[nodiscard]] std::optional<double> value_of(const RuleExpression& expression,
                                                 std::size_t repetition);
    [[nodiscard]] bool is_as_wanted(const RuleExpression& expression, bool is_wanted,
                                    std::size_t repetition);
    void steer_comparison(const RuleExpression& comparison, bool is_wanted, std::size_t repetition);
    void try_value(const RuleExpression& term, const std::vector<double>& hints,
                   std::size_t repetition);
    void steer_text(const RuleExpression& match, bool is_wanted, std::size_t repetition);

    RecordBuilder& builder_;
    std::mt19937_64& random_;
    std::function<void(const Field&)> fill_;
    Buffer block_;
};

}  // namespace northmark::generate_detail
