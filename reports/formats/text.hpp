#pragma once

#include <string>

#include "reports/formats/table.hpp"
#include "reports/model/report.hpp"

namespace northmark {

enum class Coloring : std::uint8_t { plain, ansi };

/// For a terminal: the summary, the listed findings, the scenarios, and the verdict last.
[[nodiscard]] std::string to_text(const Report& report, Coloring coloring = Coloring::plain);

// Parts of it, in plain text.
[[nodiscard]] std::string to_text(const ReportTable& table);
[[nodiscard]] std::string to_text(const ListedFinding& finding);
[[nodiscard]] std::string to_text(const ScenarioResult& scenario);
[[nodiscard]] std::string to_text(const ExpectationResult& expectation, std::string_view file);

}  // namespace northmark
