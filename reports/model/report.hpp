#pragma once

#include <optional>
#include <string>
#include <vector>

#include "reports/model/check_result.hpp"
#include "reports/model/run_result.hpp"

namespace northmark {

/// The one model from which every format is written. It holds facts, with all text as it came;
/// `conclude` draws the verdict from them, and each writer escapes the text for its format.
struct Report {
    std::optional<CheckResult> check;
    std::optional<RunResult> run;
    /// Why the job could not be done in full, as when an input could not be read.
    std::vector<std::string> errors;
    /// It stands for the whole job, so every shard must be in it, once.
    bool merged = false;

    friend bool operator==(const Report&, const Report&) = default;
};

}  // namespace northmark
