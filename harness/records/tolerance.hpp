#pragma once

#include <span>
#include <string>

#include "northmark/codec/field.hpp"

namespace northmark {

/// On a field, or on all numbers within an item.
struct FieldTolerance {
    std::string path;
    double amount = 0;  ///< In the field's unit, either way.
};

/// Whether it applies to the field or to a part of it. Flags and codes have no distance, so a
/// tolerance on an item leaves them out.
[[nodiscard]] bool covers(const FieldTolerance& tolerance, const Field& field);

/// The amount of the most specific tolerance that covers an element, or 0.
[[nodiscard]] double tolerance_for(const Field& field, std::span<const FieldTolerance> tolerances);

[[nodiscard]] bool is_time_of_day(const Field& field);

/// After which the field's values start again, as times of day and angles do. 0 if they do not.
[[nodiscard]] double wrap_period_of(const Field& field);

/// Whether two values of the field are at most `tolerance` apart, also across midnight or north.
[[nodiscard]] bool is_within(const Field& field, double left, double right, double tolerance);

}  // namespace northmark
