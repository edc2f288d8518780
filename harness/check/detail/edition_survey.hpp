#pragma once

#include <span>
#include <vector>

#include "harness/check/check.hpp"
#include "harness/records/editions/detector.hpp"

namespace northmark::check_detail {

/// Opens one input of a recording again, and chooses its editions on all of it.
[[nodiscard]] std::vector<EditionChoice> survey_input(const RecordingInput& input,
                                                      const RecordingOrigin& origin,
                                                      const Catalog& catalog,
                                                      const std::vector<EditionPin>& pins);

/// The pins under which a check reads each source as `choices` say.
[[nodiscard]] std::vector<EditionPin> pins_of(std::span<const EditionChoice> choices);

[[nodiscard]] bool choose_alike(std::span<const EditionChoice> left,
                                std::span<const EditionChoice> right);

}  // namespace northmark::check_detail
