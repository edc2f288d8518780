#include "harness/records/units.hpp"

#include <array>
#include <utility>

namespace northmark {

double metric_factor(const Field& field) {
    constexpr std::array<std::pair<std::string_view, double>, 7> factors{{
        {"NM", metres_per_nautical_mile},
        {"NM/s", metres_per_nautical_mile},
        {"kt", metres_per_nautical_mile / 3600},
        {"km", 1000},
        {"km/h", 1000.0 / 3600},
        {"ft", metres_per_foot},
        {"ft/min", metres_per_foot / 60},
    }};
    for (const auto& [unit, factor] : factors) {
        if (field.structure->unit == unit) {
            return factor;
        }
    }
    return 1;
}

}  // namespace northmark
