#pragma once

#include <optional>
#include <string_view>

#include "harness/support/flow.hpp"
#include "northmark/codec/identifiers.hpp"

namespace northmark {

/// Where a record was found in a recording.
struct RecordOrigin {
    std::optional<Flow> flow;
    std::optional<Category> category;
    std::optional<Source> source;
};

/// Which records take a route: those that match every part that is given.
struct RouteCondition {
    std::optional<Category> category;
    std::optional<Source> source;
    std::optional<Endpoint> from;       ///< The recorded sender. Port 0 stands for any.
    std::optional<Endpoint> to;         ///< The recorded destination, likewise.
    std::optional<std::uint16_t> port;  ///< The recorded destination's port.

    [[nodiscard]] bool matches(const RecordOrigin& origin) const;
};

/// Reads terms joined by commas: `cat:48`, `source:0/7`, `port:8600`, `to:239.1.1.1:8600`,
/// `from:[fd00::1]`. Throws `Error`.
[[nodiscard]] RouteCondition parse_route_condition(std::string_view text);

}  // namespace northmark
