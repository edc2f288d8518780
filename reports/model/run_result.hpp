#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "reports/model/check_result.hpp"
#include "reports/model/evaluation_result.hpp"
#include "reports/model/latency_summary.hpp"

namespace northmark {

/// Of a scenario or an expectation, from best to worst.
enum class TestOutcome : std::uint8_t {
    skipped,
    pass,
    fail,
    error,  ///< Of the run: the harness is at fault, not the system.
};

struct ExpectationResult {
    std::string description;
    std::uint32_t line = 0;  ///< In the scenario's file; 0 if unknown.
    TestOutcome outcome = TestOutcome::error;
    std::string expected;
    std::string observed;  ///< May have several lines, as may `nearest_record`.
    std::string nearest_record;
    std::optional<CheckResult> check;  ///< The evidence of a conformance expectation.
    std::optional<LatencySummary> latency;
    std::optional<EvaluationResult> evaluation;

    friend bool operator==(const ExpectationResult&, const ExpectationResult&) = default;
};

/// How the system under test ended.
struct SystemSummary {
    std::optional<int> exit_status;
    std::optional<int> signal;  ///< The one that ended it, if it did not exit.
    bool stopped_by_harness = false;
    std::optional<std::uint64_t> peak_memory_bytes;
    std::vector<std::string> stderr_tail;  ///< Its last lines, as it wrote them.
    std::optional<std::string> name;       ///< Under `systems`.

    friend bool operator==(const SystemSummary&, const SystemSummary&) = default;
};

/// Its outcome follows from the three reasons and the expectations: see `outcome_of`.
struct ScenarioResult {
    std::string name;
    std::string file;
    std::vector<std::string> tags;
    std::chrono::nanoseconds duration{};
    std::optional<std::uint64_t> seed;

    std::string skip_reason;  ///< Why it was not run.
    std::string failure;      ///< What the system did wrong beside the expectations: it crashed.
    std::string error;        ///< Why the run cannot be trusted: the harness lost packets.

    std::vector<ExpectationResult> expectations;
    std::optional<SystemSummary> system;
    std::string artefacts;  ///< The folder that holds its captures and logs.
    std::vector<std::string> notes;
    /// Where they have names: all of them. `system` is then the first.
    std::optional<std::vector<SystemSummary>> systems;
    std::optional<std::uint64_t> dropped_at_system;  ///< Datagrams, if there were any.

    friend bool operator==(const ScenarioResult&, const ScenarioResult&) = default;
};

struct RunResult {
    std::vector<Shard> shards;  ///< At most one, until reports are merged.
    std::vector<ScenarioResult> scenarios;

    friend bool operator==(const RunResult&, const RunResult&) = default;
};

}  // namespace northmark
