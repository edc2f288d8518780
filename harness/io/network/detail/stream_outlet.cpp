#include "harness/io/network/detail/stream_outlet.hpp"

#include <climits>
#include <thread>

#include <linux/sockios.h>
#include <sys/ioctl.h>

#include "harness/io/network/detail/socket.hpp"

namespace northmark::network_detail {

SendResult StreamOutlet::write(std::span<const Bytes> payloads, bool may_block,
                               const std::stop_token& stop) {
    constexpr std::size_t most_held_octets = std::size_t{16} << 20;
    if (written_ >= unwritten_.size() / 2) {
        unwritten_.erase(unwritten_.begin(),
                         unwritten_.begin() + static_cast<std::ptrdiff_t>(written_));
        written_ = 0;
    }
    std::size_t end = unwritten_.size();
    for (const Bytes payload : payloads) {
        append(unwritten_, payload);
    }
    SendResult result{.error = write_some()};
    while (!result.error && may_block && written_ < unwritten_.size()) {
        result.error = await_room(stop);
        result.error = result.error ? result.error : write_some();
    }
    if (!result.error && unwritten_.size() - written_ > most_held_octets) {
        result.error = broken_ = std::make_error_code(std::errc::no_buffer_space);
    }
    if (!result.error) {
        return {.sent = payloads.size()};
    }
    result.closed = result.error != std::errc::operation_canceled;
    while (result.sent < payloads.size() && (end += payloads[result.sent].size()) <= written_) {
        ++result.sent;
    }
    unwritten_.resize(written_);
    return result;
}

std::error_code StreamOutlet::write_some() {
    while (!broken_ && written_ < unwritten_.size()) {
        const Bytes rest = Bytes(unwritten_).subspan(written_);
        // Others may share stdout, so it stays blocking; a ready pipe takes PIPE_BUF at once.
        pollfd watched{.fd = descriptor_.get(), .events = POLLOUT};
        if (!incoming_ && !poll_for({&watched, 1}, Duration{0})) {
            break;
        }
        const ssize_t size = incoming_
                                 ? ::send(descriptor_.get(), rest.data(), rest.size(), MSG_NOSIGNAL)
                                 : ::write(descriptor_.get(), rest.data(),
                                           std::min<std::size_t>(rest.size(), PIPE_BUF));
        if (size >= 0) {
            written_ += static_cast<std::size_t>(size);
        } else if (errno == EAGAIN || errno == EINTR) {
            break;
        } else {
            broken_ = {errno, std::generic_category()};
        }
    }
    return broken_;
}

std::error_code StreamOutlet::await_room(const std::stop_token& stop) {
    // A peer that cannot get rid of its heartbeats may stop reading.
    discard_input();
    const short events = incoming_ && !has_peer_ended_ ? POLLOUT | POLLIN : POLLOUT;
    return await_events(descriptor_.get(), events, stop)
               ? std::error_code{}
               : std::make_error_code(std::errc::operation_canceled);
}

void StreamOutlet::discard_input() {
    if (!incoming_) {
        return;
    }
    const ssize_t size = ::recv(descriptor_.get(), nullptr, INT_MAX, MSG_TRUNC);
    has_peer_sent_ = has_peer_sent_ || size > 0;
    has_peer_ended_ = has_peer_ended_ || size == 0;
    if (size < 0 && errno != EAGAIN && errno != EINTR && !broken_) {
        broken_ = {errno, std::generic_category()};
    }
}

std::uint64_t StreamOutlet::undelivered_octets() const {
    return unwritten_.size() - written_ +
           queued_octets(descriptor_, incoming_ ? SIOCOUTQ : FIONREAD);
}

bool StreamOutlet::has_peer_hung_up() const {
    pollfd watched{.fd = descriptor_.get(), .events = POLLRDHUP};
    return poll_for({&watched, 1}, Duration{0});
}

bool StreamOutlet::is_broken() const {
    pollfd watched{.fd = descriptor_.get()};
    return broken_ || (poll_for({&watched, 1}, Duration{0}) && (watched.revents & POLLERR) != 0);
}

void StreamOutlet::end_input() {
    ::shutdown(descriptor_.get(), SHUT_WR);
}

std::error_code StreamOutlet::finish(Duration patience, const std::stop_token& stop) {
    using namespace std::chrono_literals;
    auto last_progress = std::chrono::steady_clock::now();
    for (std::uint64_t left = UINT64_MAX; !must_stop(stop); std::this_thread::sleep_for(1ms)) {
        if (!write_some() && written_ == unwritten_.size()) {
            if (!incoming_) {
                return {};
            }
            end_input();
        }
        discard_input();
        const int pending = incoming_ ? take_pending_error(descriptor_) : 0;
        if (broken_ || pending != 0) {
            return broken_ ? broken_ : std::error_code(pending, std::generic_category());
        }
        const auto now = std::chrono::steady_clock::now();
        if (const std::uint64_t before = std::exchange(left, undelivered_octets()); left < before) {
            last_progress = now;
        }
        // What is acknowledged may still be unread. If we closed now, the peer's next heartbeat
        // would be answered with a reset, so a peer that talks gets all the time to close first.
        const Duration wait =
            left != 0 || has_peer_sent_ ? patience : std::min<Duration>(patience, 1s);
        if ((left == 0 && has_peer_ended_) || now - last_progress >= wait) {
            return left == 0 ? std::error_code{} : std::make_error_code(std::errc::timed_out);
        }
    }
    return std::make_error_code(std::errc::operation_canceled);
}

}  // namespace northmark::network_detail
