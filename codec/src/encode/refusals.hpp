#pragma once

#include <string>

#include "northmark/codec/field.hpp"

namespace northmark::detail {

[[nodiscard]] std::string why_number_is_refused(const Field& element, double number);
[[nodiscard]] std::string why_raw_is_refused(const Field& element, std::uint64_t raw);

}  // namespace northmark::detail
