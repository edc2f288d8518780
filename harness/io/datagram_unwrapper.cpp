#include "harness/io/datagram_unwrapper.hpp"

#include "harness/io/packets/packet_queue.hpp"

namespace northmark {

struct DatagramUnwrapper::State {
    explicit State(InputOptions given) : options(std::move(given)) {}

    /// The queue takes all packets for those of one input. Null stays null.
    const Packet* with_input(const Packet* unwrapped) {
        if (unwrapped == nullptr) {
            return nullptr;
        }
        packet = *unwrapped;
        packet.input = context.input;
        return &packet;
    }

    InputOptions options;
    io_detail::BlockRecogniser recogniser{options.catalog};
    io_detail::ReadingNotes notes;
    io_detail::ReadContext context{.options = options, .recogniser = recogniser, .notes = notes};
    io_detail::FlowTable flows{context};
    io_detail::PacketQueue queue{flows, context};
    Packet packet;
};

DatagramUnwrapper::DatagramUnwrapper(const InputOptions& options,
                                     Recording::FindingHandler on_finding)
    : state_(std::make_unique<State>(options)) {
    state_->context.on_finding = std::move(on_finding);
}

DatagramUnwrapper::~DatagramUnwrapper() = default;

const Packet* DatagramUnwrapper::take(const Packet& datagram) {
    state_->context.input = datagram.input;
    const io_detail::CapturePlace seen{datagram.number, datagram.time};
    auto flow = state_->flows.find_or_add(*datagram.flow, datagram.number);
    if (flow->is_routine) {
        return state_->with_input(state_->queue.pass(*flow, seen, datagram.payload));
    }
    state_->flows.accept(*flow);
    state_->queue.add(std::move(flow), {.seen = seen, .payload = datagram.payload});
    return next();
}

const Packet* DatagramUnwrapper::next() {
    return state_->with_input(state_->queue.release(true));
}

std::vector<std::string> DatagramUnwrapper::finish() {
    state_->flows.finish();
    return state_->notes.hints();
}

}  // namespace northmark
