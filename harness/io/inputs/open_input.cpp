#include "harness/io/inputs/open_input.hpp"

#include <fmt/core.h>

#include "harness/io/containers/decompression.hpp"

namespace northmark::io_detail {
namespace {

bool is_capture(Container container) {
    return container == Container::pcap || container == Container::pcapng;
}

Reader reader_for(Container container, InputWindow& input, const ReadContext& context) {
    if (is_capture(container)) {
        return read_capture(container, input, context);
    }
    if (container == Container::hex || container == Container::simple) {
        return read_text_lines(container, input, context);
    }
    return container == Container::raw ? read_raw(input, context)
                                       : read_recorder_file(container, input, context);
}

}  // namespace

OpenInput::OpenInput(std::unique_ptr<OctetStream> stream, std::optional<Container> container,
                     ReadContext context)
    : context_(std::move(context)),
      input_(decompressed(InputWindow(std::move(stream)))),
      detection_(container ? Detection{container == Container::pcap_microseconds ? Container::pcap
                                                                                 : container}
                           : detect_container(input_, context_)) {
    if (!detection_.container) {
        if (const auto damage = input_.damage()) {
            detection_ = {.refusal = "cannot be read: " + *damage,
                          .may_be_damaged_recording = true};
        }
        return;
    }
    reader_ = reader_for(*detection_.container, input_, context_);
    packets_ = reader_.get();
    if (context_.options.stamp || context_.options.merge_by_time) {
        packets_ = &clock_.emplace(*reader_, context_.recogniser);
    }
}

void OpenInput::finish() const {
    if (const auto damage = input_.damage()) {
        context_.report(CaptureRule::truncated, std::nullopt, input_.offset(), *damage);
    }
    const InputOptions& options = context_.options;
    if (!is_capture(*detection_.container) && !(options.ports.empty() && options.filter.empty())) {
        context_.notes.add_hint(fmt::format(
            "{} is no capture, so --port and --filter do not apply to it", context_.name));
    }
}

}  // namespace northmark::io_detail
