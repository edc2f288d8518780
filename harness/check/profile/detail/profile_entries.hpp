#pragma once

#include "harness/check/profile/detail/profile_terms.hpp"

// One entry each of a profile's 'rules', 'tolerances' and 'waivers'.
namespace northmark::profile_detail {

[[nodiscard]] SiteRule site_rule_at(const YamlNode& node, ProfileTerms& terms);
[[nodiscard]] Tolerance tolerance_at(const YamlNode& node, ProfileTerms& terms);
[[nodiscard]] Waiver waiver_at(const YamlNode& node, ProfileTerms& terms);

}  // namespace northmark::profile_detail
