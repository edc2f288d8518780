#pragma once

#include <deque>
#include <variant>

#include "harness/io/packets/flow_table.hpp"

namespace northmark::io_detail {

/// A UDP datagram, or some blocks of a TCP stream.
struct Datagram {
    CapturePlace seen;
    Bytes payload;
    std::size_t missing = 0;
    Loss loss = Loss::none;
};

/// Keeps a capture's packets and findings in order while a flow among them is undecided, and turns
/// the datagrams of ASTERIX flows into packets.
class PacketQueue {
public:
    // How long an undecided flow may hold up the others.
    static constexpr std::size_t most_entries = 4096;
    static constexpr std::size_t most_octets = 4 * mebibyte;
    static constexpr Duration patience = std::chrono::seconds{10};

    /// Findings go on to `context`.
    PacketQueue(FlowTable& flows, const ReadContext& context)
        : flows_(flows), context_(context), packet_{.input = context.input} {}

    [[nodiscard]] bool is_empty() const { return is_empty_; }

    /// The packet for a whole datagram of a routine flow, which need not queue if nothing else
    /// does.
    const Packet* pass(const FlowState& state, const CapturePlace& seen, Bytes payload) {
        packet_.number = seen.number;
        packet_.time = seen.time;
        packet_.flow = state.flow;
        packet_.cut_short = false;
        unwrap_into(packet_, payload, state.wrapper);
        return &packet_;
    }

    /// Copies the payload.
    void add(std::shared_ptr<FlowState> state, const Datagram& datagram);
    void add(const CaptureFinding& finding);

    /// The next packet, or null if the queue is empty or must wait. With `is_final`, it never
    /// waits.
    const Packet* release(bool is_final);

private:
    struct HeldDatagram {
        std::shared_ptr<FlowState> state;
        Datagram datagram;
        Buffer octets;
    };

    [[nodiscard]] bool can_wait_for(const HeldDatagram& held) const;
    const Packet* deliver(FlowState& state, const Datagram& datagram);
    void pass_cut(const FlowState& state, const Datagram& datagram);
    void report_loss(const FlowState& state, const Datagram& datagram) const;
    void learn_form(FlowState& state, Bytes datagram);
    const Packet* next_oradis_frame();

    FlowTable& flows_;
    const ReadContext& context_;
    std::deque<std::variant<HeldDatagram, CaptureFinding>> entries_;
    std::size_t octets_held_ = 0;
    std::optional<CaptureTime> newest_;
    bool is_empty_ = true;
    HeldDatagram current_;
    Bytes oradis_frames_;  ///< Those of `current_` that are still to come.
    Packet packet_;
};

}  // namespace northmark::io_detail
