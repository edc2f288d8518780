#pragma once

#include <string>

#include "reports/model/report.hpp"

namespace northmark {

/// A suite for the check, with a case for each rule that fired, and a suite for each scenario, with
/// a case for each expectation. It has an <error> exactly when the job could not be done, and
/// otherwise a <failure> exactly when the verdict is fail.
[[nodiscard]] std::string to_junit(const Report& report);

}  // namespace northmark
