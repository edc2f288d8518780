#include "harness/io/packets/flow_table.hpp"

#include <fmt/core.h>

#include "harness/io/packets/other_traffic.hpp"
#include "reports/model/wording.hpp"

namespace northmark::io_detail {
namespace {

Flow hosts_of(Flow flow) {
    flow.from.port = 0;
    flow.to.port = 0;
    return flow;
}

/// The one that stays when a TCP client reconnects.
std::uint16_t known_port(const Flow& flow) {
    return flow.transport == Transport::udp ? flow.to.port : std::min(flow.from.port, flow.to.port);
}

}  // namespace

std::shared_ptr<FlowState> FlowTable::find_or_add(const Flow& flow, std::uint64_t number) {
    if (flows_.size() >= most_flows) {
        make_room();
    }
    std::shared_ptr<FlowState>& state = flows_[flow];
    if (!state) {
        state = std::make_shared<FlowState>(FlowState{.flow = flow,
                                                      .wrapper = context_.options.skip,
                                                      .evidence = FlowEvidence(service_of(flow)),
                                                      .first_packet = number});
        const std::vector<std::uint16_t>& ports = context_.options.ports;
        if (std::ranges::count(ports, flow.from.port) + std::ranges::count(ports, flow.to.port) !=
            0) {
            accept(*state);
        } else if (!ports.empty()) {
            state->kind = FlowKind::unselected;
        }
    }
    return state;
}

std::shared_ptr<FlowState> FlowTable::find_or_add(const IpPacket& packet, std::uint64_t number) {
    std::shared_ptr<FlowState> state = find_or_add(flow_of(packet), number);
    if (state->is_routine && packet.version == IpVersion::v4) {
        routine_v4_.add(packet, *state);
    } else if (state->is_routine) {
        routine_v6_.add(packet, *state);
    }
    return state;
}

bool FlowTable::goes_to_asterix_port(const Flow& flow) const {
    return flow.transport == Transport::udp && service_of(flow).empty() &&
           (is_on_registered_port(flow) || asterix_ports_[flow.to.port]);
}

void FlowTable::weigh(FlowState& state, Bytes datagram, std::size_t missing) {
    if (state.kind == FlowKind::asterix || state.kind == FlowKind::unselected) {
        return;
    }
    state.evidence.add(context_.recogniser, datagram, missing, state.wrapper);
    if (state.kind == FlowKind::other || state.evidence.is_enough() ||
        goes_to_asterix_port(state.flow)) {
        decide(state);
    }
}

void FlowTable::decide(FlowState& state) {
    if (state.evidence.suggests_asterix() || goes_to_asterix_port(state.flow)) {
        accept(state);
    } else {
        state.kind = FlowKind::other;
        state.other_kind = state.evidence.other_kind();
    }
}

void FlowTable::accept(FlowState& state) {
    state.kind = FlowKind::asterix;
    if (state.flow.transport == Transport::udp) {
        asterix_ports_.set(state.flow.to.port);
    }
    if (asterix_hosts_.size() < most_flows) {
        asterix_hosts_.insert(hosts_of(state.flow));
    }
}

bool FlowTable::hosts_send_asterix(const Flow& flow) const {
    return asterix_hosts_.size() == most_flows || asterix_hosts_.contains(hosts_of(flow));
}

void FlowTable::make_room() {
    std::vector<std::shared_ptr<FlowState>> forgotten;
    for (const bool spares_asterix : {true, false}) {
        if (flows_.size() < most_flows * 3 / 4) {
            break;
        }
        for (auto place = flows_.begin(); place != flows_.end();) {
            const std::shared_ptr<FlowState>& state = place->second;
            if (state.use_count() > 1 || (spares_asterix && state->kind == FlowKind::asterix)) {
                ++place;
            } else {
                forgotten.push_back(state);
                place = flows_.erase(place);
            }
        }
    }
    routine_v4_.clear();
    routine_v6_.clear();
    sum_up(std::move(forgotten));
}

void FlowTable::finish() {
    std::vector<std::shared_ptr<FlowState>> states;
    states.reserve(flows_.size());
    for (const auto& [flow, state] : flows_) {
        states.push_back(state);
    }
    sum_up(std::move(states));
}

void FlowTable::sum_up(std::vector<std::shared_ptr<FlowState>> states) {
    std::ranges::sort(states, {}, [](const auto& state) { return state->first_packet; });
    for (const std::shared_ptr<FlowState>& state : states) {
        const std::string name = to_string(state->flow);
        if (state->packets_filtered != 0) {
            context_.notes.add_skipped({name, "excluded by --filter", state->packets_filtered});
        }
        if (state->packets_set_aside != 0) {
            report_set_aside(*state);
        }
        state->wrapper_search.conclude(context_.notes, name);
    }
}

void FlowTable::report_set_aside(const FlowState& state) {
    const std::string name = to_string(state.flow);
    const std::string packets = counted(state.packets_set_aside, "packet");
    std::string reason(state.other_kind);
    if (state.kind == FlowKind::unselected) {
        reason = "excluded by --port";
    } else if (state.kind == FlowKind::asterix || goes_to_asterix_port(state.flow)) {
        reason = "not recognised in time";
        context_.report(
            CaptureRule::missed, state.first_packet, std::nullopt,
            fmt::format("{} of {} were not checked before ASTERIX was seen on that port; "
                        "--port {} checks all",
                        packets, name, known_port(state.flow)));
    } else if (reason.empty()) {
        reason = "not recognised";
        context_.report(CaptureRule::set_aside, state.first_packet, std::nullopt,
                        fmt::format("{} ({}) does not look like ASTERIX, and was not checked; "
                                    "--port {} forces it, --filter excludes it",
                                    name, packets, known_port(state.flow)));
    }
    context_.notes.add_skipped({name, reason, state.packets_set_aside});
}

}  // namespace northmark::io_detail
