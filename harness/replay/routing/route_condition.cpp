#include "harness/replay/routing/route_condition.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "harness/io/network/address.hpp"
#include "harness/support/error.hpp"
#include "northmark/codec/numbers.hpp"

namespace northmark {
namespace {

bool endpoint_matches(const std::optional<Endpoint>& wanted, const Endpoint& recorded) {
    return !wanted || (wanted->version == recorded.version && wanted->address == recorded.address &&
                       (wanted->port == 0 || wanted->port == recorded.port));
}

std::optional<Endpoint> parse_recorded_endpoint(std::string_view text) {
    const bool has_port = text.find(':') != std::string_view::npos && !text.ends_with(']');
    const NetworkAddress address =
        parse_network_address(fmt::format("udp://{}{}", text, has_port ? "" : ":0"));
    return numeric_endpoint(address.host, address.port);
}

/// False when the value is missing or the part was given before.
template <typename Value>
bool set_once(std::optional<Value>& part, const std::optional<Value>& value) {
    const bool was_free = !part;
    part = value;
    return was_free && part;
}

bool add_route_term(RouteCondition& condition, std::string_view term) {
    const std::string_view name = term.substr(0, term.find(':'));
    const std::string_view value = term.substr(std::min(term.size(), name.size() + 1));
    if (name == "cat") {
        return set_once(condition.category, parse_category(value));
    }
    if (name == "source") {
        return set_once(condition.source, parse_source(value));
    }
    if (name == "port") {
        return set_once(condition.port, parse_number<std::uint16_t>(value));
    }
    return (name == "from" || name == "to") &&
           set_once(name == "to" ? condition.to : condition.from, parse_recorded_endpoint(value));
}

}  // namespace

bool RouteCondition::matches(const RecordOrigin& origin) const {
    if ((category && category != origin.category) || (source && source != origin.source)) {
        return false;
    }
    if (!origin.flow) {
        return !from && !to && !port;
    }
    return endpoint_matches(from, origin.flow->from) && endpoint_matches(to, origin.flow->to) &&
           (!port || port == origin.flow->to.port);
}

RouteCondition parse_route_condition(std::string_view text) {
    RouteCondition condition;
    for (std::size_t start = 0; start <= text.size();) {
        const std::string_view term = text.substr(start, text.find(',', start) - start);
        if (!add_route_term(condition, term)) {
            throw Error(fmt::format(
                "cannot route by '{}': give cat:N, source:SAC/SIC, port:N, to:IP[:PORT] or "
                "from:IP[:PORT], each at most once",
                term));
        }
        start += term.size() + 1;
    }
    return condition;
}

}  // namespace northmark
