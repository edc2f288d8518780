#pragma once

#include <bitset>
#include <map>
#include <memory>
#include <set>

#include "harness/recordings/detail/dissection.hpp"
#include "harness/recordings/detail/flow_evidence.hpp"
#include "harness/recordings/detail/wrapper_search.hpp"

namespace northmark::detail {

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

    /// The routine flow of a UDP packet that has its header, if it was looked up lately; or null.
    [[nodiscard]] const FlowState* find_routine(const IpPacket& packet) const {
        const RecentFlow& recent = recent_[slot_of(packet)];
        const FlowState* state = recent.state;
        if (state == nullptr || recent.ports != native_at<std::uint32_t>(packet.payload, 0) ||
            !state->is_routine || state->flow.to.version != packet.version) {
            return nullptr;
        }
        const bool is_same = packet.version == IpVersion::v4 ? has_addresses<4>(*state, packet)
                                                             : has_addresses<16>(*state, packet);
        return is_same ? state : nullptr;
    }

    /// The flow of a UDP or TCP packet that has its ports.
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
    struct RecentFlow {
        const FlowState* state = nullptr;
        std::uint32_t ports = 0;
    };

    static std::size_t slot_of(const IpPacket& packet) {
        const std::size_t size = packet.addresses.size();
        const std::uint32_t mixed = native_at<std::uint32_t>(packet.addresses, size / 2 - 4) +
                                    31 * u32_at(packet.addresses, size - 4) +
                                    7 * native_at<std::uint32_t>(packet.payload, 0);
        return (mixed * 0x9e3779b1U) >> 22;  // Fibonacci hashing, to 10 bits.
    }

    template <std::size_t Size>
    static bool has_addresses(const FlowState& state, const IpPacket& packet) {
        return std::memcmp(state.flow.from.address.data(), &packet.addresses[0], Size) == 0 &&
               std::memcmp(state.flow.to.address.data(), &packet.addresses[Size], Size) == 0;
    }

    [[nodiscard]] bool goes_to_asterix_port(const Flow& flow) const;
    void make_room();
    void sum_up(std::vector<std::shared_ptr<FlowState>> states);
    void report_set_aside(const FlowState& state);

    const ReadContext& context_;
    std::map<Flow, std::shared_ptr<FlowState>> flows_;
    std::array<RecentFlow, 1024> recent_{};
    std::bitset<65536> asterix_ports_;  ///< UDP destinations.
    std::set<Flow> asterix_hosts_;      ///< Without ports.
};

}  // namespace northmark::detail
