#pragma once

#include <string>
#include <vector>

#include "northmark/codec/definition.hpp"

// Definitions written out in Northmark's notation, with nothing left to shapes or other editions.
namespace northmark {

/// What a repetitive item repeats or an explicit one lays out; any other structure itself.
[[nodiscard]] const Structure& innermost_of(const Structure& structure);

/// "u16", "repeated group"
[[nodiscard]] std::string type_notation(const Structure& structure);
/// "1/128", "360/2^16"
[[nodiscard]] std::string scale_notation(const Structure& element);
/// ">= -90 <= 90"; empty without limits.
[[nodiscard]] std::string limits_notation(const Structure& element);
/// "5", "64..127"
[[nodiscard]] std::string range_notation(const Code& code);
/// "when 5 1", "otherwise"
[[nodiscard]] std::string case_notation(const Structure& alternative);
/// "require 040 in plot"
[[nodiscard]] std::string rule_notation(const PresenceRule& rule);
/// "inherit-source", "records-per-block one"
[[nodiscard]] std::vector<std::string> settings_notation(const Definition& definition);

/// The lines of an item or a field that is called `name`.
[[nodiscard]] std::string field_notation(const std::string& name, const Structure& structure);
/// The lines of all that an edition demands of its records and blocks.
[[nodiscard]] std::string rules_notation(const Definition& definition);
/// A whole text, which `parse_definition` reads back.
[[nodiscard]] std::string edition_notation(const Definition& definition);

}  // namespace northmark
