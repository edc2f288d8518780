#include "harness/scenario/run/journal.hpp"

namespace northmark::scenarios {

bool Journal::await_room(std::unique_lock<std::mutex>& lock, const JournalPage& page) {
    emptied_.wait(lock, [&] { return state_ != State::open || page.footprint() < page_size; });
    if (state_ == State::unopened && page.footprint() >= 8 * page_size) {
        has_overflowed_ = true;
        return false;
    }
    return state_ != State::closed;
}

void Journal::add(JournalPage& page, ChannelIndex channel, CaptureTime time, Bytes payload,
                  const std::optional<Flow>& flow) {
    const bool was_half_full = page.footprint() >= page_size / 2;
    page.entries.push_back({time, channel, page.octets.size(), payload.size(), flow});
    append(page.octets, payload);
    ++packets_[channel];
    if (!was_half_full && page.footprint() >= page_size / 2) {
        filled_.notify_one();
    }
}

void Journal::note_sent(ChannelIndex channel, CaptureTime time, std::span<const Bytes> payloads) {
    std::unique_lock lock(mutex_);
    if (await_room(lock, sent_)) {
        for (const Bytes payload : payloads) {
            add(sent_, channel, time, payload, std::nullopt);
        }
    }
}

SendResult Journal::send_and_note(Sender& sender, ChannelIndex channel, CaptureTime time,
                                  std::span<const Bytes> payloads, const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    const bool has_room = await_room(lock, sent_);
    const SendResult result = sender.send(payloads, stop);
    for (const Bytes payload : payloads.first(has_room ? result.sent : 0)) {
        add(sent_, channel, time, payload, std::nullopt);
    }
    return result;
}

void Journal::note_received(ChannelIndex channel, CaptureTime time, Bytes payload,
                            const std::optional<Flow>& flow) {
    std::unique_lock lock(mutex_);
    if (await_room(lock, received_)) {
        add(received_, channel, time, payload, flow);
        received_octets_ += payload.size();
    }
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
