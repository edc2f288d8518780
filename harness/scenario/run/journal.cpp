#include "harness/scenario/run/journal.hpp"

namespace northmark::scenarios {

template <typename HasRoom>
Duration Journal::await_room(std::unique_lock<std::mutex>& lock, const HasRoom& has_room) {
    const auto may_go_on = [&] { return state_ != State::open || has_room(); };
    if (may_go_on()) {
        return Duration{0};
    }
    const CaptureTime began = clock_.now();
    emptied_.wait(lock, may_go_on);
    return clock_.now() - began;
}

void Journal::await_room_to_send(std::unique_lock<std::mutex>& lock) {
    const Duration waited = await_room(
        lock, [this] { return std::max(sent_.footprint(), received_.footprint()) < page_size; });
    senders_wait_ = senders_wait_.load() + waited;
}

void Journal::add(JournalPage& page, ChannelIndex channel, CaptureTime time, Bytes payload,
                  const std::optional<Flow>& flow) {
    if (state_ == State::closed) {
        return;
    }
    const bool was_half_full = page.footprint() >= page_size / 2;
    page.entries.push_back({time, channel, page.octets.size(), payload.size(), flow});
    append(page.octets, payload);
    ++packets_[channel];
    if (!was_half_full && page.footprint() >= page_size / 2) {
        filled_.notify_one();
    }
}

void Journal::note_sent(ChannelIndex channel, std::span<const Bytes> payloads) {
    std::unique_lock lock(mutex_);
    await_room_to_send(lock);
    const CaptureTime time = clock_.now();
    for (const Bytes payload : payloads) {
        add(sent_, channel, time, payload, std::nullopt);
    }
}

SendResult Journal::send_and_note(Sender& sender, ChannelIndex channel,
                                  std::span<const Bytes> payloads, const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    await_room_to_send(lock);
    const CaptureTime time = clock_.now();
    const SendResult result = sender.send(payloads, stop);
    for (const Bytes payload : payloads.first(result.sent)) {
        add(sent_, channel, time, payload, std::nullopt);
    }
    return result;
}

void Journal::note_received(ChannelIndex channel, CaptureTime time, Bytes payload,
                            const std::optional<Flow>& flow) {
    std::unique_lock lock(mutex_);
    const Duration waited =
        await_room(lock, [this] { return received_.footprint() < room_for_output; });
    longest_output_wait_ = std::max(longest_output_wait_.load(), waited);
    if (received_.footprint() >= 2 * room_for_output) {
        has_overflowed_ = true;
        return;
    }
    add(received_, channel, time, payload, flow);
    received_octets_ += payload.size();
}

void Journal::take(JournalPage& sent, JournalPage& received, Duration patience) {
    for (JournalPage* page : {&sent, &received}) {
        page->entries.clear();
        page->octets.clear();
    }
    std::unique_lock lock(mutex_);
    filled_.wait_for(lock, patience, [this] {
        return is_hurried_ || std::max(sent_.footprint(), received_.footprint()) >= page_size / 2;
    });
    std::swap(sent, sent_);
    std::swap(received, received_);
    emptied_.notify_all();
}

void Journal::open() {
    const std::lock_guard lock(mutex_);
    state_ = State::open;
}

void Journal::close() {
    const std::lock_guard lock(mutex_);
    state_ = State::closed;
    emptied_.notify_all();
}

void Journal::hurry() {
    const std::lock_guard lock(mutex_);
    is_hurried_ = true;
    filled_.notify_one();
}

}  // namespace northmark::scenarios
