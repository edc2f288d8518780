#include "harness/io/containers/frame_scanner.hpp"

#include <fmt/core.h>

#include "harness/io/inputs/octets.hpp"
#include "reports/model/wording.hpp"

namespace northmark::io_detail {
namespace {

Bytes convincing_frame_ahead(const FrameLayout& layout, InputWindow& input) {
    constexpr std::size_t largest_way_in = 128 * kibibyte;
    const std::size_t size = input.fill(layout.header_size()) ? layout.frame_size(input.view()) : 0;
    if (size == 0 || size > largest_way_in || !input.fill(size)) {
        return {};
    }
    const Bytes frame = leading_frame(layout, input.view());
    return !frame.empty() && layout.is_convincing(frame) ? frame : Bytes{};
}

}  // namespace

Bytes leading_frame(const FrameLayout& layout, Bytes data) {
    const std::size_t size = data.size() >= layout.header_size() ? layout.frame_size(data) : 0;
    const bool is_whole = size != 0 && size <= data.size();
    return is_whole && layout.is_intact(data.first(size)) ? data.first(size) : Bytes{};
}

Bytes skip_damage(const FrameLayout& layout, InputWindow& input, const ReadContext& context,
                  std::uint64_t frame_number) {
    if (input.size() == 0) {
        return {};
    }
    const std::uint64_t start = input.offset();
    const bool runs_past_end =
        input.size() < layout.header_size() || layout.frame_size(input.view()) > input.size();
    Bytes frame;
    while (frame.empty() && input.fill(1)) {
        input.consume(1);
        frame = convincing_frame_ahead(layout, input);
    }
    const std::string skipped = counted(input.offset() - start, "octet");
    if (frame.empty() && runs_past_end) {
        context.report(CaptureRule::truncated, frame_number, start,
                       fmt::format("the file ends {} into a frame", skipped));
    } else {
        context.report(CaptureRule::garbage, frame_number, start,
                       fmt::format("skipped {} in which no frame was found, up to {}", skipped,
                                   frame.empty() ? "the end of the file"
                                                 : fmt::format("offset {}", input.offset())));
    }
    return frame;
}

}  // namespace northmark::io_detail
