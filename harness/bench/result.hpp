#pragma once

#include <optional>
#include <string>
#include <vector>

#include "harness/bench/program_timing.hpp"
#include "harness/bench/stage.hpp"

namespace northmark::bench {

struct StageResult {
    Stage stage{};
    Amount amount;
    Timing timing;
    std::optional<double> baseline_rate;  ///< In records a second.

    [[nodiscard]] double records_per_second() const {
        return static_cast<double>(amount.records) / timing.median.count();
    }
    /// Against the baseline, in percent: under 0 when it has become slower. It has a baseline.
    [[nodiscard]] double change() const {
        return 100 * (records_per_second() / *baseline_rate - 1);
    }
};

struct BenchResult {
    Amount held;   ///< What the stages worked on,
    Amount whole;  ///< and what the programs did.
    std::uint64_t blocks_left_out = 0;
    std::vector<StageResult> stages;
    std::vector<ProgramResult> programs;
    double tolerance = 10;  ///< By how many percent a stage may be slower than its baseline.

    [[nodiscard]] bool has_regressed(const StageResult& stage) const {
        return stage.baseline_rate && stage.change() < -tolerance;
    }
};

[[nodiscard]] std::string to_text(const BenchResult& result);
/// Also what `BenchBaseline` reads.
[[nodiscard]] std::string to_json(const BenchResult& result);

}  // namespace northmark::bench
