#pragma once

#include <string>
#include <vector>

#include "harness/scenario/model/expectation.hpp"

namespace northmark::scenarios {

/// Every value that the record has at the path: none in another category.
[[nodiscard]] std::vector<Value> values_at(const FieldPath& path, const Record& record);

/// Equal for equal values, whatever field holds them: a number, or a text without its padding.
[[nodiscard]] std::string spelling_of(const Value& value);

/// The values at `paths`, joined. Empty unless the record has them all.
[[nodiscard]] std::optional<std::string> key_of(const std::vector<FieldPath>& paths,
                                                const Record& record);

/// Whether the value lies within `tolerance` of `number`, or is the count nearest to it.
[[nodiscard]] bool is_near(const Value& value, double number, double tolerance);

/// "at least 3", "3 to 5"
[[nodiscard]] std::string to_string(const Bounds& bounds);

}  // namespace northmark::scenarios
