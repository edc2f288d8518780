#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

#include "reports/model/report.hpp"

namespace northmark {

inline constexpr unsigned json_report_format = 1;
inline constexpr std::size_t max_json_report_size = std::size_t{64} << 20U;

/// A faulty JSON report. The message names the place in it and the cause, but not the file.
class ReportError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The whole model, in ASCII. Only octets that are no UTF-8 change: see `valid_utf8`.
[[nodiscard]] std::string to_json(const Report& report);

/// Skips keys that it does not know. Throws `ReportError`, also for a report whose verdict or
/// totals do not follow from the rest of it.
[[nodiscard]] Report report_from_json(std::string_view text);

}  // namespace northmark
