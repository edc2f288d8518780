#pragma once

#include <deque>

#include "harness/check/detail/record_checker.hpp"

namespace northmark::check_detail {

/// Says what the profile switches off and, after a check of all the data, which of its parts had
/// nothing to apply to.
void add_profile_notes(CheckResult& result, const CheckOptions& options,
                       const std::deque<RecordChecker>& record_checkers);

}  // namespace northmark::check_detail
