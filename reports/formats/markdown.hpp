#pragma once

#include <string>

#include "reports/model/report.hpp"

namespace northmark {

/// A summary for CI pages, with the verdict first. It stays under GitHub's limit of 1 MiB.
[[nodiscard]] std::string to_markdown(const Report& report);

}  // namespace northmark
