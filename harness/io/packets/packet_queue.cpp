#include "harness/io/packets/packet_queue.hpp"

#include <fmt/core.h>

#include "harness/io/containers/recorder_formats.hpp"
#include "reports/model/wording.hpp"

namespace northmark::io_detail {

void PacketQueue::add(std::shared_ptr<FlowState> state, const Datagram& datagram) {
    octets_held_ += datagram.payload.size();
    newest_ = datagram.seen.time;
    is_empty_ = false;
    entries_.emplace_back(HeldDatagram{std::move(state), datagram,
                                       Buffer(datagram.payload.begin(), datagram.payload.end())});
}

void PacketQueue::add(const CaptureFinding& finding) {
    // A reader can find any number of faults between two packets, and they must not pile up.
    if (entries_.empty() || entries_.size() > 2 * most_entries) {
        context_.on_finding(finding);
    } else {
        entries_.emplace_back(finding);
    }
}

bool PacketQueue::can_wait_for(const HeldDatagram& held) const {
    return entries_.size() < most_entries && octets_held_ < most_octets &&
           !held.datagram.seen.is_older_than(patience, newest_);
}

const Packet* PacketQueue::release(bool is_final) {
    if (!oradis_frames_.empty()) {
        return next_oradis_frame();
    }
    while (!entries_.empty()) {
        auto* const held = std::get_if<HeldDatagram>(&entries_.front());
        if (held == nullptr) {
            context_.on_finding(std::get<CaptureFinding>(entries_.front()));
            entries_.pop_front();
            continue;
        }
        if (held->state->kind == FlowKind::undecided) {
            if (!is_final && can_wait_for(*held)) {
                return nullptr;
            }
            flows_.decide(*held->state);
        }
        current_ = std::move(*held);
        entries_.pop_front();
        current_.datagram.payload = current_.octets;
        octets_held_ -= current_.octets.size();
        if (const Packet* packet = deliver(*current_.state, current_.datagram)) {
            return packet;
        }
    }
    is_empty_ = true;
    return nullptr;
}

const Packet* PacketQueue::deliver(FlowState& state, const Datagram& datagram) {
    if (state.kind != FlowKind::asterix) {
        ++state.packets_set_aside;
        return nullptr;
    }
    if (datagram.loss == Loss::fragment || datagram.loss == Loss::limit) {
        report_loss(state, datagram);
        return nullptr;
    }
    if (datagram.loss != Loss::none) {
        pass_cut(state, datagram);
    } else {
        if (!state.is_routine && state.flow.transport == Transport::udp) {
            learn_form(state, datagram.payload);
        }
        pass(state, datagram.seen, datagram.payload);
    }
    if (state.is_oradis && !packet_.payload.empty()) {
        oradis_frames_ = packet_.payload;
        packet_.payload = {};
        return next_oradis_frame();
    }
    return &packet_;
}

void PacketQueue::pass_cut(const FlowState& state, const Datagram& datagram) {
    const std::size_t tail_at_hand =
        state.wrapper.tail - std::min(state.wrapper.tail, datagram.missing);
    pass(state, datagram.seen, {});
    packet_.base_offset = state.wrapper.head;
    if (datagram.loss == Loss::reported) {
        packet_.payload = within_wrapper(datagram.payload, {.head = state.wrapper.head});
        packet_.cut_short = true;
        return;
    }
    packet_.payload = within_wrapper(datagram.payload, {state.wrapper.head, tail_at_hand});
    packet_.cut_short = datagram.missing > state.wrapper.tail;
    if (packet_.cut_short) {
        report_loss(state, datagram);
    }
}

void PacketQueue::report_loss(const FlowState& state, const Datagram& datagram) const {
    const std::string flow = to_string(state.flow);
    const std::uint64_t number = datagram.seen.number;
    const std::size_t kept = datagram.payload.size();
    const std::string size = counted(kept + datagram.missing, "octet");
    if (datagram.loss == Loss::snap_length) {
        context_.report(CaptureRule::snap_length, number, kept,
                        fmt::format("the capture kept {} of a datagram's {} ({}); capture again "
                                    "with a larger snap length",
                                    kept, size, flow));
    } else if (datagram.loss == Loss::overlong) {
        context_.report(
            CaptureRule::malformed, number, kept,
            fmt::format("the headers announce a datagram of {}, but the frame holds {} ({})", size,
                        kept, flow));
    } else if (datagram.loss == Loss::fragment) {
        context_.report(
            CaptureRule::fragment, number, kept,
            fmt::format("a datagram of {} lacks a fragment, and was not checked ({})", size, flow));
    } else {
        context_.report(CaptureRule::limit, number, kept,
                        fmt::format("a datagram of {} was given up, as too many others were also "
                                    "waiting for fragments ({})",
                                    size, flow));
    }
}

/// Finds out from a flow's first datagrams whether they hold ORADIS frames or a wrapper.
void PacketQueue::learn_form(FlowState& state, Bytes datagram) {
    BlockRecogniser& recogniser = context_.recogniser;
    if (state.form_trials_left != 0) {
        const Bytes content = within_wrapper(datagram, state.wrapper);
        state.is_oradis = is_oradis_datagram(recogniser, content);
        if (state.is_oradis || recogniser.is_valid(content)) {
            state.form_trials_left = 0;
        } else if (!is_whole_blocks(content) && recogniser.is_valid(datagram)) {
            context_.notes.add_hint(fmt::format("{} has no wrapper, and was read without {}",
                                                to_string(state.flow), flags_for(state.wrapper)));
            state.wrapper = {};
            state.form_trials_left = 0;
        } else {
            --state.form_trials_left;
        }
    }
    if (!state.is_oradis) {
        state.wrapper_search.observe(recogniser, datagram, state.wrapper);
        state.is_routine = state.form_trials_left == 0 && state.wrapper_search.is_over();
    }
}

const Packet* PacketQueue::next_oradis_frame() {
    const auto payload = oradis_payload(oradis_frames_);
    packet_.base_offset += packet_.payload.size();
    if (!payload && !packet_.cut_short) {
        context_.report(CaptureRule::malformed, packet_.number, packet_.base_offset,
                        fmt::format("the last {} of the datagram are no ORADIS frame",
                                    counted(oradis_frames_.size(), "octet")));
    }
    const std::size_t header = std::min(oradis_header_size, oradis_frames_.size());
    packet_.base_offset += header;
    packet_.payload = payload.value_or(oradis_frames_.subspan(header));
    oradis_frames_ = oradis_frames_.subspan(header + packet_.payload.size());
    return &packet_;
}

}  // namespace northmark::io_detail
