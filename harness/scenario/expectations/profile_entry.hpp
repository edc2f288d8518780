#pragma once

#include "harness/check/profile/profile.hpp"
#include "harness/scenario/file/reader.hpp"

namespace northmark::scenarios {

/// A profile that is named or written in a scenario. A file is not opened where the settings say
/// so.
[[nodiscard]] Profile read_profile_at(const YamlNode& node, const Reader& reader);

}  // namespace northmark::scenarios
