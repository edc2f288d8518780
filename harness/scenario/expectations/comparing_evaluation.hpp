#pragma once

#include "harness/compare/diff/live_comparison.hpp"
#include "harness/scenario/expectations/kind.hpp"

namespace northmark::scenarios {

/// For the kinds that compare the output with other records, as `diff` does.
class ComparingEvaluation : public Evaluation {
public:
    std::optional<std::string> certain_failure(Duration now) override;

protected:
    /// From `key`, `ignore` and `tolerance`.
    void read_options(const YamlFields& fields, const ExpectationText& text);
    /// Calls `take(ComparedRecord, const Record*)` for each selected record of an output packet,
    /// and with a null record for what cannot be decoded.
    void for_each_selected(const Packet& packet, Editions& editions,
                           const std::function<void(ComparedRecord, const Record*)>& take) const;
    /// Ends the comparison. `other` is what the first side is called.
    [[nodiscard]] Outcome outcome_beside(const std::string& other);

    CompareOptions options_{.max_listed = 3};
    std::shared_ptr<LiveComparison> comparison_;
};

}  // namespace northmark::scenarios
