#pragma once

#include <array>
#include <functional>
#include <string_view>

#include "harness/bench/workload.hpp"

namespace northmark::bench {

enum class Stage : std::uint8_t {
    split,    ///< Blocks into records, and records into items.
    decode,   ///< That, and the physical value of every field.
    check,    ///< Splitting, and every record-level rule.
    encode,   ///< Physical values into records, with a `RecordTemplate` for each layout.
    build,    ///< The same with a `RecordBuilder`, value by value.
    json,     ///< Splitting, and a JSON line for each record.
    columns,  ///< The physical value of every field, by a `ColumnReader`.
};

inline constexpr std::array all_stages{Stage::split, Stage::decode, Stage::check,  Stage::encode,
                                       Stage::build, Stage::json,   Stage::columns};

[[nodiscard]] std::string_view to_string(Stage stage);
/// Throws `Error`, which lists the names, when there is no such stage.
[[nodiscard]] Stage stage_named(std::string_view name);

/// One stage's work on a workload, ready to be timed.
struct StageWork {
    Amount amount;  ///< Of one pass. No record when the stage can take none of the workload.
    /// Does the work once. Throws `Error` if the outcome is not the one that was verified.
    std::function<void()> pass;
};

/// Does the work once and verifies it: that the items make up their records, that the values and
/// the JSON encode back to the same octets, and that the faults are those that checking each value
/// singly gives. Throws `Error` if not. `workload` and `editions` must outlive the result.
[[nodiscard]] StageWork prepare_stage(Stage stage, const Workload& workload,
                                      const Editions& editions);

}  // namespace northmark::bench
