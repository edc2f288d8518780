#pragma once

#include <string>

#include "northmark/codec/value.hpp"

namespace northmark {

/// A value for people, safe for a terminal: "31.75 m/s²", "1 (target report)", "\"DLH4AB  \"".
[[nodiscard]] std::string describe(const Value& value);

/// What a number stands for, if it is more than a number: a label, an address, a time of day.
[[nodiscard]] std::string meaning_of(const Value& value);

/// With the blank before it, if it has one: " m", "°".
[[nodiscard]] std::string unit_suffix(const Field& field);

}  // namespace northmark
