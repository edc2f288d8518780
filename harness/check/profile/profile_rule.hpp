#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "northmark/codec/rule.hpp"

namespace northmark {

/// The rules that only a profile brings into force.
enum class ProfileRule : std::uint8_t { category, source, missing, forbidden, range };

[[nodiscard]] const RuleInfo& info(ProfileRule rule);

/// In the order of `ProfileRule`.
[[nodiscard]] std::span<const RuleInfo> profile_rules();

/// Every rule that a check can report: those of records, captures, streams and profiles.
[[nodiscard]] std::vector<RuleInfo> all_rules();

}  // namespace northmark
