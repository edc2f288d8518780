#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "harness/support/packet.hpp"

namespace northmark::io_detail {

class OctetStream {
public:
    virtual ~OctetStream() = default;

    /// Gives as much as is at hand, and 0 only at the end. Throws `Error`.
    virtual std::size_t read(std::span<std::byte> space) = 0;

    /// At the end: why it came early, if it did.
    [[nodiscard]] virtual std::optional<std::string> damage() const { return std::nullopt; }
};

/// A file, a pipe, or stdin for "-". `on_read` is told the size of each read.
[[nodiscard]] std::unique_ptr<OctetStream> open_file_stream(
    const std::string& path, std::function<void(std::size_t)> on_read);

/// `content` must outlive the stream.
[[nodiscard]] std::unique_ptr<OctetStream> open_memory_stream(Bytes content);

/// The next octets of a stream, read in large pieces and lent out in place.
class InputWindow {
public:
    explicit InputWindow(std::unique_ptr<OctetStream> stream) : stream_(std::move(stream)) {}

    /// Valid until the next `fill`, even if it is consumed.
    [[nodiscard]] Bytes view() const { return unread_; }
    [[nodiscard]] std::size_t size() const { return unread_.size(); }

    /// Reads until the view has `wanted` octets. False if the stream ends before that.
    bool fill(std::size_t wanted) { return size() >= wanted || read_more(wanted); }

    void consume(std::size_t count) { unread_ = unread_.subspan(count); }

    /// The place of the view in the stream.
    [[nodiscard]] std::uint64_t offset() const { return total_read_ - size(); }

    /// Whether the view is known to reach the end of the stream.
    [[nodiscard]] bool is_last() const { return is_last_; }

    [[nodiscard]] std::optional<std::string> damage() const { return stream_->damage(); }

    /// The buffer in which octets of a view lie, or null. While it is kept, they stay valid.
    [[nodiscard]] std::shared_ptr<const Buffer> buffer_of(Bytes octets) const {
        return lies_within(octets, *buffer_) ? buffer_ : nullptr;
    }

private:
    bool read_more(std::size_t wanted);
    /// Moves the view to the start of a buffer that nobody else keeps, with room for `size` octets.
    void move_view_to_start(std::size_t size);

    std::unique_ptr<OctetStream> stream_;
    std::shared_ptr<Buffer> buffer_ = std::make_shared<Buffer>();
    std::vector<std::shared_ptr<Buffer>> earlier_;  ///< Used again once nobody else keeps them.
    Bytes unread_;
    std::uint64_t total_read_ = 0;
    bool is_last_ = false;
};

}  // namespace northmark::io_detail
