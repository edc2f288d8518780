#include "encode/refusals.hpp"

#include "northmark/codec/fault.hpp"

namespace northmark::detail {

std::string why_number_is_refused(const Field& element, double number) {
    const double lowest = element.number_of(element.fitting.lowest);
    const double highest = element.number_of(element.fitting.highest);
    if (number >= lowest && number <= highest) {
        return format_number(number) + " is not a whole number that can be held exactly";
    }
    const std::string& unit = element.structure->unit;
    return format_number(number) + " does not fit its " + std::to_string(element.bits) +
           " bits, which hold " + format_number(lowest) + " to " + format_number(highest) +
           (unit.empty() ? "" : ' ' + unit);
}

std::string why_raw_is_refused(const Field& element, std::uint64_t raw) {
    return "the raw value " + std::to_string(raw) + " does not fit its " +
           std::to_string(element.bits) + " bits";
}

}  // namespace northmark::detail
