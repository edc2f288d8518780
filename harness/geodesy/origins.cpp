#include "harness/geodesy/origins.hpp"

#include <fmt/core.h>

#include "harness/support/error.hpp"
#include "reports/formats/escape.hpp"

namespace northmark {

void add_origin(Origins& origins, std::string_view text) {
    const std::size_t split = text.find('=');
    const auto source = parse_source(text.substr(0, split));
    const auto point =
        split == std::string_view::npos ? std::nullopt : parse_geo_point(text.substr(split + 1));
    if (!source || !point) {
        throw Error(
            fmt::format("an origin is SAC/SIC=LATITUDE,LONGITUDE in degrees, as in "
                        "0/107=41.297063,2.078447, not '{}'",
                        terminal_safe(text)));
    }
    origins[*source] = *point;
}

}  // namespace northmark
