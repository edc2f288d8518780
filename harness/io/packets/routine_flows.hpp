#pragma once

#include <array>

#include "harness/io/packets/plain_datagram.hpp"

namespace northmark::io_detail {

struct FlowState;

/// Finds a UDP flow from the octets of a packet's headers, in one step. It is a cache: a flow may
/// push out another.
template <IpVersion Version>
class RoutineFlows {
public:
    static constexpr std::size_t route_size = PlainDatagram<Version>::route_size;
    using Route = std::span<const std::byte, route_size>;

    /// Null if it is not there.
    [[nodiscard]] const FlowState* find(Route route) const {
        const Slot& slot = slots_[index_of(route)];
        return std::memcmp(slot.route.data(), route.data(), route_size) == 0 ? slot.state : nullptr;
    }

    /// `packet` has its ports. `state` must live until `clear`.
    void add(const IpPacket& packet, const FlowState& state) {
        Slot slot{.state = &state};
        const auto ports = std::ranges::copy(packet.addresses, slot.route.begin()).out;
        std::copy_n(packet.payload.begin(), slot.route.end() - ports, ports);
        slots_[index_of(slot.route)] = slot;
    }

    void clear() { slots_.fill({}); }

private:
    static constexpr unsigned index_bits = Version == IpVersion::v4 ? 10 : 8;

    struct Slot {
        std::array<std::byte, route_size> route{};
        const FlowState* state = nullptr;
    };

    /// Fibonacci hashing, of the ports and the last four octets of each address.
    static std::size_t index_of(Route route) {
        constexpr std::size_t address_size = (route_size - 4) / 2;
        const std::uint64_t mixed =
            native_at<std::uint64_t>(route, route_size - 8) + u32_at(route, address_size - 4);
        return (mixed * 0x9e3779b97f4a7c15U) >> (64 - index_bits);
    }

    std::array<Slot, std::size_t{1} << index_bits> slots_{};
};

}  // namespace northmark::io_detail
