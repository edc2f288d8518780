#pragma once

#include "harness/io/inputs/input_window.hpp"
#include "harness/io/inputs/read_context.hpp"

namespace northmark::io_detail {

/// How a container marks off its frames.
class FrameLayout {
public:
    virtual ~FrameLayout() = default;

    /// The octets that `frame_size` needs.
    [[nodiscard]] virtual std::size_t header_size() const = 0;

    /// The size, header and all, of the frame that `data` opens with; 0 if that is no header.
    [[nodiscard]] virtual std::size_t frame_size(Bytes data) const = 0;

    /// Whether a frame that follows on the one before can be believed.
    [[nodiscard]] virtual bool is_intact(Bytes frame) const = 0;

    /// Whether an intact frame is more than chance, wherever it was found.
    [[nodiscard]] virtual bool is_convincing(Bytes frame) const = 0;
};

/// The intact frame that `data` opens with, or nothing.
[[nodiscard]] Bytes leading_frame(const FrameLayout& layout, Bytes data);

/// Consumes and reports damage, up to the next convincing frame or the end. Returns that frame,
/// not yet consumed, or nothing.
[[nodiscard]] Bytes skip_damage(const FrameLayout& layout, InputWindow& input,
                                const ReadContext& context, std::uint64_t frame_number);

/// Consumes the next frame, which findings call `frame_number`. Empty at the end. A template, so
/// that a final layout's functions are inlined.
template <typename Layout>
[[nodiscard, gnu::always_inline]] inline Bytes take_frame(const Layout& layout, InputWindow& input,
                                                          const ReadContext& context,
                                                          std::uint64_t frame_number) {
    const std::size_t size = input.fill(layout.header_size()) ? layout.frame_size(input.view()) : 0;
    const bool is_good =
        size != 0 && input.fill(size) && layout.is_intact(input.view().first(size));
    const Bytes frame =
        is_good ? input.view().first(size) : skip_damage(layout, input, context, frame_number);
    input.consume(frame.size());
    return frame;
}

}  // namespace northmark::io_detail
