#include "harness/recordings/datagram_unwrapper.hpp"

#include "harness/recordings/detail/packet_queue.hpp"

namespace northmark {

struct DatagramUnwrapper::State {
    explicit State(InputOptions given) : options(std::move(given)) {}

    InputOptions options;
    detail::BlockJudge judge{options.catalog};
    detail::ReadingNotes notes;
    detail::ReadContext context{.options = options, .judge = judge, .notes = notes};
    detail::FlowTable flows{context};
    detail::PacketQueue queue{flows, context};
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
    auto flow = state_->flows.find_or_add(*datagram.flow, datagram.number);
    flow->kind = detail::FlowKind::asterix;
    state_->queue.add(std::move(flow),
                      {.seen = {datagram.number, datagram.time}, .payload = datagram.payload});
    return next();
}

const Packet* DatagramUnwrapper::next() {
    const Packet* packet = state_->queue.release(true);
    if (packet == nullptr) {
        return nullptr;
    }
    state_->packet = *packet;
    state_->packet.input = state_->context.input;
    return &state_->packet;
}

std::vector<std::string> DatagramUnwrapper::finish() {
    state_->flows.finish();
    return state_->notes.hints();
}

}  // namespace northmark
