#pragma once

#include <optional>
#include <string>
#include <vector>

#include "reports/model/check_result.hpp"
#include "reports/model/run_result.hpp"

namespace northmark {

/// What one shard was given. All shards of a job must agree in it.
struct ShardJob {
    std::string command;
    Shard shard;
    std::string inputs;   ///< "3 files, 7f3a...", from their names, sizes and content.
    std::string options;  ///< Those that change the result.

    friend bool operator==(const ShardJob&, const ShardJob&) = default;
};

/// The one model from which every format is written. It holds facts, with all text as it came;
/// `conclude` draws the verdict from them, and each writer escapes the text for its format.
struct Report {
    std::optional<CheckResult> check;
    std::optional<RunResult> run;
    /// Why the job could not be done in full, as when an input could not be read.
    std::vector<std::string> errors;
    /// It stands for the whole job, so every shard must be in it, once.
    bool merged = false;
    std::vector<ShardJob> shard_jobs;  ///< Reports of release 0.1.0 have none.

    std::vector<EvaluationResult> evaluations;  ///< At most one, until reports are merged.

    friend bool operator==(const Report&, const Report&) = default;
};

}  // namespace northmark
