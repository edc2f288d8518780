#pragma once

#include "harness/scenario/model/evidence.hpp"
#include "harness/scenario/model/scenario.hpp"
#include "reports/model/run_result.hpp"

namespace northmark::scenarios {

struct EvaluatedExpectation {
    ExpectationResult result;
    /// Equal for two runs that fail in the same way. Empty where less input would fail anyway, as
    /// with a count that is too low.
    std::string symptom;
};

/// Checks each expectation in turn. It looks at no clock, socket or process, and at no file but a
/// golden recording.
[[nodiscard]] std::vector<EvaluatedExpectation> evaluate_expectations(const Scenario& scenario,
                                                                      const Evidence& evidence);

/// Replaces each golden recording with the records that its expectation selects, and returns the
/// paths. One that selects nothing is left alone. Throws `Error`.
std::vector<std::string> update_golden_recordings(const Scenario& scenario,
                                                  const Evidence& evidence);

}  // namespace northmark::scenarios
