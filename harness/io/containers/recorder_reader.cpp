#include <fmt/core.h>

#include "harness/io/blocks/wrapper_search.hpp"
#include "harness/io/containers/readers.hpp"
#include "harness/io/containers/recorder_formats.hpp"
#include "harness/io/inputs/octets.hpp"
#include "harness/support/error.hpp"

namespace northmark::io_detail {
namespace {

class RecorderReader final : public PacketSource {
public:
    RecorderReader(Container container, InputWindow& input, const ReadContext& context)
        : input_(input),
          context_(context),
          format_(recorder_format(container, context.recogniser)),
          packet_{.input = context.input} {
        const std::size_t header = format_->file_header_size();
        if (header != 0) {
            input.fill(header + 4 * kibibyte);
        }
        if (input.size() < header) {
            throw Error(fmt::format("{} ends within the {}-octet header that a {} file has",
                                    context.name, header, to_string(container)));
        }
        format_->prepare(input.view());
        input.consume(header);
    }

    const Packet* next() override {
        const Bytes frame = take_frame(*format_, input_, context_, ++packet_.number);
        if (frame.empty()) {
            wrapper_search_.conclude(context_.notes, context_.name);
            return nullptr;
        }
        const Bytes datagram = format_->payload(frame);
        wrapper_search_.observe(context_.recogniser, datagram, context_.options.skip);
        unwrap_into(packet_, datagram, context_.options.skip);
        packet_.time = format_->time(frame);
        return &packet_;
    }

private:
    InputWindow& input_;
    const ReadContext& context_;
    std::unique_ptr<RecorderFormat> format_;
    WrapperSearch wrapper_search_;
    Packet packet_;
};

}  // namespace

Reader read_recorder_file(Container container, InputWindow& input, const ReadContext& context) {
    return std::make_unique<RecorderReader>(container, input, context);
}

}  // namespace northmark::io_detail
