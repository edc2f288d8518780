#pragma once

#include <string>

#include "reports/model/report.hpp"

namespace northmark {

inline constexpr std::size_t max_html_report_size = 5'000'000;

/// One page, with the verdict first. It has no script, loads nothing, and stays under
/// `max_html_report_size` by leaving out what does not fit, and saying so.
[[nodiscard]] std::string to_html(const Report& report);

}  // namespace northmark
