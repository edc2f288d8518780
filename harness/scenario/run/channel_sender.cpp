#include "harness/scenario/run/channel_sender.hpp"

#include <fmt/core.h>

namespace northmark::scenarios {

SendResult ChannelSender::send(std::span<const Bytes> payloads, const std::stop_token& stop) {
    if (channel_.is_byte_stream()) {
        return send_on_stream(payloads, 0, stop);
    }
    return journal_.send_and_note(*link_, index_, payloads, stop);
}

SendResult ChannelSender::send_split(Bytes payload, std::size_t first_size,
                                     const std::stop_token& stop) {
    return send_on_stream({&payload, 1}, first_size, stop);
}

SendResult ChannelSender::send_on_stream(std::span<const Bytes> payloads, std::size_t split_at,
                                         const std::stop_token& stop) {
    journal_.note_sent(index_, payloads);
    const std::lock_guard lock(mutex_);
    if (!channel_.is_tcp()) {
        return write(payloads, split_at, stop);
    }
    if (must_disconnect_.exchange(false)) {
        link_->disconnect();
        is_connected_ = false;
    }
    packets_ += payloads.size();
    // What met a closed connection is sent again on the next.
    for (int tries = 0; tries < 2 && has_connection(); ++tries) {
        const bool has_hung_up = link_->has_peer_hung_up();
        SendResult result = write(payloads, split_at, stop);
        // The first write after a close succeeds, and is answered with a reset.
        if (!result.error && link_->is_broken() && has_hung_up) {
            result = {.error = std::make_error_code(std::errc::broken_pipe), .closed = true};
        }
        if (!result.error) {
            last_read_ = packets_;
            last_batch_ = payloads.size();
            last_octets_.assign(payloads.back().begin(), payloads.back().end());
        }
        if (!result.error || result.error == std::errc::operation_canceled) {
            return result;
        }
        note_close();
        if (!channel_.reconnects) {
            return {.sent = result.sent, .error = result.error, .closed = true};
        }
    }
    unconnected_ += payloads.size();
    return {.sent = payloads.size()};
}

SendResult ChannelSender::write(std::span<const Bytes> payloads, std::size_t split_at,
                                const std::stop_token& stop) {
    return split_at != 0 ? link_->send_split(payloads.front(), split_at, stop)
                         : link_->send(payloads, stop);
}

bool ChannelSender::has_connection() {
    is_connected_ = is_connected_ || link_->reconnect();
    return is_connected_;
}

void ChannelSender::note_close() {
    constexpr std::size_t most_shown_octets = 32;
    if (closes_++ == 0) {
        const Bytes shown =
            Bytes(last_octets_).first(std::min(last_octets_.size(), most_shown_octets));
        first_close_ =
            last_read_ == 0
                ? "before the first packet"
                : fmt::format("after packet {} ({}{}){}", last_read_, to_hex(shown),
                              shown.size() < last_octets_.size() ? "..." : "",
                              last_batch_ > 1
                                  ? fmt::format(", the last of {} that left together", last_batch_)
                                  : "");
    }
    link_->disconnect();
    is_connected_ = false;
}

void ChannelSender::disconnect() {
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (lock) {
        link_->disconnect();
        is_connected_ = false;
    } else {
        must_disconnect_ = true;
    }
}

}  // namespace northmark::scenarios
