#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string_view>

#include "harness/evaluate/target_report.hpp"

namespace northmark {

/// A log in which each target's rows stand together is sorted, up to this many rows.
inline constexpr std::size_t most_sorted_rows = 50'000;
inline constexpr std::size_t longest_log_line = 65'536;

/// Gives a line at a time, valid until the next call.
using NextLine = std::function<std::optional<std::string_view>()>;

/// Whether one of the first lines of the file names a column of latitudes, or the file is named so.
[[nodiscard]] bool is_position_log(const std::string& path);

/// A CSV text with the columns time, latitude and longitude. Throws `Error` with `name` and the
/// line.
[[nodiscard]] std::unique_ptr<TargetReports> open_position_log(NextLine lines, std::string name);
[[nodiscard]] std::unique_ptr<TargetReports> open_position_log(const std::string& path);

}  // namespace northmark
