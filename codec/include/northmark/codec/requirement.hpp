#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "northmark/codec/fault.hpp"
#include "northmark/codec/record.hpp"

namespace northmark {

[[nodiscard]] std::string_view to_string(Strength strength);

/// What a record means for the requirements of its edition, besides its faults.
struct RuleOutcomes {
    // Bit n stands for the nth of `Edition::requirements`.
    std::uint64_t applied = 0;
    std::uint64_t broken_on_request = 0;
    // Bit n stands for the nth of `Edition::stream_rules`.
    std::uint16_t stream_applied = 0;
    std::uint16_t stream_holding = 0;

    friend bool operator==(const RuleOutcomes&, const RuleOutcomes&) = default;
};

[[nodiscard]] RuleOutcomes outcomes_of(const Record& record);

/// Appends the faults that `check_record` leaves out because their rules are on request, for the
/// requirements that have a bit in `wanted`.
void check_on_request(const Record& record, std::uint64_t wanted, std::vector<Fault>& faults);

/// The requirement that one of Northmark's own rules enforces at that field, or null. Without an
/// edition, only those of Part 1 are known.
[[nodiscard]] const Requirement* requirement_of(const Edition* edition, std::string_view rule_id,
                                                const Field* field);

/// What Part 1 asks of every category.
[[nodiscard]] const Definition& general_requirements();

/// The value of an expression of the record's edition: 1 or 0 for a condition. Empty if unknown.
[[nodiscard]] std::optional<double> evaluate(const RuleExpression& expression, const Record& record,
                                             std::size_t repetition = 0);

}  // namespace northmark
