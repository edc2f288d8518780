#pragma once

#include <bitset>
#include <map>
#include <memory>
#include <set>

#include "harness/io/blocks/wrapper_search.hpp"
#include "harness/io/packets/flow_evidence.hpp"
#include "harness/io/packets/routine_flows.hpp"

namespace northmark::io_detail {

enum class FlowKind : std::uint8_t { undecided, asterix, other, unselected };

struct FlowState {
    Flow flow;
    FlowKind kind = FlowKind::undecided;
    /// It is ASTERIX, and all that its datagrams still need is to have `wrapper` cut.
    bool is_routine = false;
    bool is_oradis = false;
    Wrapper wrapper;

    FlowEvidence evidence;
    WrapperSearch wrapper_search;
    unsigned form_trials_left = FlowEvidence::sample_size;
    std::string_view other_kind;  ///< Of an `other` flow. Empty when nobody knows what it is.
    std::uint64_t first_packet = 0;
    std::uint64_t packets_set_aside = 0;
    std::uint64_t packets_filtered = 0;
};

/// The flows of a capture, and which of them are ASTERIX.
class FlowTable {
public:
    /// Past this, the flows that nobody holds are summed up and forgotten.
    static constexpr std::size_t most_flows = 16384;

    explicit FlowTable(const ReadContext& context) : context_(context) {}

    /// The flow of a datagram, if that is routine and was looked up lately; or null.
    [[nodiscard]] const FlowState* find_routine(const PlainDatagram<IpVersion::v4>& udp) const {
        return routine_v4_.find(udp.route);
    }
    [[nodiscard]] const FlowState* find_routine(const PlainDatagram<IpVersion::v6>& udp) const {
        return routine_v6_.find(udp.route);
    }

    std::shared_ptr<FlowState> find_or_add(const Flow& flow, std::uint64_t number);
    /// For a UDP or TCP packet that has its ports. A routine flow is then found by `find_routine`.
    std::shared_ptr<FlowState> find_or_add(const IpPacket& packet, std::uint64_t number);

    /// Takes a UDP datagram as evidence, and decides its flow if that is enough.
    void weigh(FlowState& state, Bytes datagram, std::size_t missing);
    /// Decides on the evidence so far. A flow that is not ASTERIX may still prove to be.
    void decide(FlowState& state);
    void accept(FlowState& state);

    /// Whether ASTERIX was seen between the addresses of `flow`, on any ports.
    [[nodiscard]] bool hosts_send_asterix(const Flow& flow) const;

    /// Reports what was set aside, and gives the hints.
    void finish();

private:
    [[nodiscard]] bool goes_to_asterix_port(const Flow& flow) const;
    void make_room();
    void sum_up(std::vector<std::shared_ptr<FlowState>> states);
    void report_set_aside(const FlowState& state);

    const ReadContext& context_;
    std::map<Flow, std::shared_ptr<FlowState>> flows_;
    RoutineFlows<IpVersion::v4> routine_v4_;
    RoutineFlows<IpVersion::v6> routine_v6_;
    std::bitset<65536> asterix_ports_;  ///< UDP destinations.
    std::set<Flow> asterix_hosts_;      ///< Without ports.
};

}  // namespace northmark::io_detail
