#include "harness/io/network/live_source.hpp"

#include <algorithm>

#include <poll.h>
#include <sys/eventfd.h>

#include "harness/io/network/detail/socket.hpp"
#include "harness/support/error.hpp"

namespace northmark {

LiveSource::LiveSource(std::vector<std::unique_ptr<Receiver>> receivers, LiveOptions options)
    : options_(std::move(options)), stop_event_(::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
    if (!stop_event_) {
        throw_system_error("cannot listen");
    }
    for (auto& receiver : receivers) {
        if (options_.reconnects) {
            receiver->keep_connected();
        }
        feeds_.push_back({.receiver = std::move(receiver)});
    }
}

const Packet* LiveSource::next() {
    if (!started_) {
        start();
    }
    if (packet_.number == options_.count) {
        end();
        return nullptr;
    }
    while (delivered_ == arrivals_.size()) {
        if (ended_) {
            return nullptr;
        }
        refill();
    }
    const Arrival& arrival = arrivals_[delivered_++];
    packet_ = {.number = packet_.number + 1,
               .time = arrival.packet.time,
               .payload = arrival.packet.payload,
               .flow = arrival.packet.flow,
               .input = arrival.feed,
               .cut_short = arrival.packet.cut_short};
    return &packet_;
}

void LiveSource::stop() {
    stop_.request_stop();
    ::eventfd_write(stop_event_.get(), 1);
}

const Receiver& LiveSource::receiver(std::size_t feed) const {
    return *feeds_.at(feed).receiver;
}

std::uint64_t LiveSource::drops(std::size_t feed) const {
    return feeds_.at(feed).final_drops.value_or(receiver(feed).drops());
}

void LiveSource::start() {
    for (const Feed& feed : feeds_) {
        feed.receiver->await_peer(stop_.get_token());
    }
    started_ = std::chrono::steady_clock::now();
}

void LiveSource::refill() {
    arrivals_.clear();
    delivered_ = 0;
    const bool last_round = is_over();
    const CaptureTime now = std::chrono::system_clock::now();
    bool any_data = false;
    for (std::uint32_t feed = 0; feed < feeds_.size(); ++feed) {
        any_data |= read_feed(feed, now);
        if (last_round) {
            feeds_[feed].receiver->finish(received_);
        }
        queue_received(feed);
    }
    if (feeds_.size() > 1) {
        std::ranges::stable_sort(arrivals_, {}, [](const Arrival& one) { return one.packet.time; });
    }
    if (last_round) {
        end();
        return;
    }
    // A flood that is mostly not selected must not keep the rest in the caller's buffer.
    if (options_.on_wait &&
        (!any_data || std::chrono::abs(now - last_call_) >= network_detail::stop_check_period)) {
        last_call_ = now;
        options_.on_wait();
    }
    if (!any_data) {
        wait_for_data();
    }
}

bool LiveSource::is_over() const {
    const auto has_ended = [](const Feed& feed) { return feed.receiver->has_ended(); };
    return network_detail::must_stop(stop_.get_token()) || std::ranges::all_of(feeds_, has_ended) ||
           (options_.duration &&
            std::chrono::steady_clock::now() - *started_ >= *options_.duration);
}

/// Takes all that arrived by `up_to`: so the feeds merge in order, a flood on one cannot starve
/// the others, and a round holds no more than the kernel's buffers did.
bool LiveSource::read_feed(std::uint32_t feed, CaptureTime up_to) {
    constexpr std::size_t most_packets = 1U << 18;  // In case the clock is set back.
    bool any_data = false;
    while (feeds_[feed].receiver->read(received_)) {
        any_data = true;
        if (!received_.empty() &&
            (received_.back().time > up_to || received_.size() > most_packets)) {
            break;
        }
    }
    return any_data;
}

void LiveSource::queue_received(std::uint32_t feed) {
    for (ReceivedPacket& packet : received_) {
        arrivals_.push_back({std::move(packet), feed});
    }
    received_.clear();
}

void LiveSource::wait_for_data() {
    std::vector<pollfd> watched{{.fd = stop_event_.get(), .events = POLLIN}};
    for (const Feed& feed : feeds_) {
        for (const int descriptor : feed.receiver->descriptors()) {
            watched.push_back({.fd = descriptor, .events = POLLIN});
        }
    }
    Duration patience = network_detail::stop_check_period;
    if (options_.duration) {
        const Duration left = *options_.duration - (std::chrono::steady_clock::now() - *started_);
        patience = std::clamp(left, Duration{0}, patience);
    }
    network_detail::poll_for(watched, patience);
}

void LiveSource::end() {
    if (std::exchange(ended_, true)) {
        return;
    }
    for (Feed& feed : feeds_) {
        feed.final_drops = feed.receiver->drops();
    }
}

}  // namespace northmark
