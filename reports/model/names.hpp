#pragma once

#include <array>
#include <string_view>

#include "reports/model/report.hpp"
#include "reports/model/verdict.hpp"

// The permanent names of the model's enumerations, in the order of their values.
namespace northmark {

template <std::size_t Count>
using EnumNames = std::array<std::string_view, Count>;

constexpr EnumNames<2> names_of(Severity /*tag*/) {
    return {"warning", "error"};
}
constexpr EnumNames<3> names_of(Verdict /*tag*/) {
    return {"pass", "fail", "error"};
}
constexpr EnumNames<4> names_of(TestOutcome /*tag*/) {
    return {"skipped", "pass", "fail", "error"};
}
constexpr EnumNames<4> names_of(Disposition /*tag*/) {
    return {"counting", "waived", "tolerated", "known"};
}
constexpr EnumNames<3> names_of(EditionBasis /*tag*/) {
    return {"detected", "pinned", "sole"};
}
constexpr EnumNames<4> names_of(CoverageKind /*tag*/) {
    return {"message type", "item", "extension", "subfield"};
}
constexpr EnumNames<2> names_of(PlanUnit /*tag*/) {
    return {"metres", "degrees"};
}

template <typename Enum>
concept NamedEnum = requires(Enum value) { names_of(value); };

template <NamedEnum Enum>
constexpr std::string_view name_of(Enum value) {
    return names_of(value)[static_cast<std::size_t>(value)];
}

}  // namespace northmark
