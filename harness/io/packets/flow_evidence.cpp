#include "harness/io/packets/flow_evidence.hpp"

#include "harness/io/blocks/wrapper_search.hpp"
#include "harness/io/containers/recorder_formats.hpp"
#include "harness/io/inputs/octets.hpp"
#include "harness/io/packets/other_traffic.hpp"

namespace northmark::io_detail {

std::optional<Bytes> oradis_payload(Bytes frames) {
    const std::size_t size = frames.size() >= oradis_header_size ? u16_at(frames, 0) : 0;
    if (size < oradis_header_size || size > frames.size()) {
        return std::nullopt;
    }
    return frames.first(size).subspan(oradis_header_size);
}

bool is_oradis_datagram(const BlockRecogniser& recogniser, Bytes datagram) {
    auto payload = oradis_payload(datagram);
    if (!payload || !is_whole_blocks(*payload) || !recogniser.is_known(payload->front())) {
        return false;
    }
    for (; payload; payload = oradis_payload(datagram)) {
        datagram = datagram.subspan(oradis_header_size + payload->size());
    }
    return datagram.empty();
}

void FlowEvidence::add(BlockRecogniser& recogniser, Bytes datagram, std::size_t missing,
                       Wrapper wrapper) {
    const Bytes content = within_wrapper(datagram, wrapper);
    is_proven_ = is_proven_ || recogniser.is_valid(content) || recogniser.is_valid(datagram) ||
                 is_oradis_datagram(recogniser, content);
    if (!is_proven_ && datagrams_ < sample_size && datagram.size() + missing != 0) {
        add_to_sample(recogniser, datagram, missing, wrapper);
    }
}

void FlowEvidence::add_to_sample(BlockRecogniser& recogniser, Bytes datagram, std::size_t missing,
                                 Wrapper wrapper) {
    const Bytes content = missing == 0 ? within_wrapper(datagram, wrapper)
                                       : datagram.subspan(std::min(datagram.size(), wrapper.head));
    Likeness likeness = recogniser.likeness(content, missing);
    if (service_.empty()) {
        is_proven_ = missing == 0 && is_whole_blocks(content);
        const bool is_unseen = missing != 0 && content.size() < block_header_size;
        if (likeness < Likeness::near && (is_unseen || holds_wrapped_block(recogniser, datagram))) {
            likeness = Likeness::near;
        }
    }
    ++datagrams_;
    at_least_weak_ += likeness >= Likeness::weak ? 1 : 0;
    at_least_near_ += likeness >= Likeness::near ? 1 : 0;
    at_least_strong_ += likeness >= Likeness::strong ? 1 : 0;
    if (const std::string_view kind = content_kind_of(datagram); !kind.empty()) {
        content_kind_ = kind;
        ++recognised_;
    }
}

bool FlowEvidence::is_enough() const {
    return is_proven_ || !service_.empty() || datagrams_ == sample_size ||
           (recognised_ != 0 && at_least_near_ == 0);
}

bool FlowEvidence::suggests_asterix() const {
    constexpr unsigned several = 3;
    if (is_proven_ || datagrams_ == 0) {
        return is_proven_;
    }
    const bool has_several = datagrams_ >= several;
    if (!service_.empty()) {
        return has_several && 2 * at_least_strong_ > datagrams_;
    }
    return 4 * at_least_near_ >= datagrams_ ||
           (has_several && 4 * at_least_weak_ >= 3 * datagrams_);
}

std::string_view FlowEvidence::other_kind() const {
    if (!service_.empty()) {
        return service_;
    }
    if (datagrams_ == 0) {
        return "no data";
    }
    return 2 * recognised_ > datagrams_ ? content_kind_ : "";
}

}  // namespace northmark::io_detail
