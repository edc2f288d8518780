#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <stop_token>

#include "harness/io/network/sender.hpp"
#include "harness/replay/pacing/clock.hpp"
#include "harness/scenario/model/channel.hpp"

namespace northmark::scenarios {

/// Packets in the order in which they were noted.
struct JournalPage {
    struct Entry {
        CaptureTime time;
        ChannelIndex channel;
        std::size_t begin;
        std::size_t size;
        std::optional<Flow> flow;
    };

    std::vector<Entry> entries;
    Buffer octets;

    [[nodiscard]] Bytes payload_of(const Entry& entry) const {
        return Bytes(octets).subspan(entry.begin, entry.size);
    }
    [[nodiscard]] std::size_t footprint() const {
        return entries.size() * sizeof(Entry) + octets.size();
    }
};

/// Carries what is sent and received from the threads that do it to the one that evaluates it. They
/// wait while it is full, so it loses nothing and does not grow.
class Journal {
public:
    /// `clock` must outlive it.
    Journal(std::size_t channels, const ReplayClock& clock) : clock_(clock), packets_(channels) {}

    /// For a stream, before the packets are written: the system may answer before the write ends.
    void note_sent(ChannelIndex channel, std::span<const Bytes> payloads);
    /// For datagrams. No page is taken between sending them and noting those that left.
    SendResult send_and_note(Sender& sender, ChannelIndex channel, std::span<const Bytes> payloads,
                             const std::stop_token& stop);
    void note_received(ChannelIndex channel, CaptureTime time, Bytes payload,
                       const std::optional<Flow>& flow = {});

    /// Waits until a page is half full, or for `patience`. The input of every output is on the
    /// pages.
    void take(JournalPage& sent, JournalPage& received, Duration patience);
    /// From now on somebody takes pages. Before, what does not fit is lost: see `has_overflowed`.
    void open();
    /// From now on nobody waits, and what is noted is thrown away.
    void close();
    /// Makes the `take` that waits, and all later ones, return at once.
    void hurry();

    [[nodiscard]] std::uint64_t packets_on(ChannelIndex channel) const { return packets_[channel]; }
    [[nodiscard]] std::uint64_t received_octets() const { return received_octets_; }
    [[nodiscard]] bool has_overflowed() const { return has_overflowed_; }
    /// How long the senders have waited for room, in all.
    [[nodiscard]] Duration senders_wait() const { return senders_wait_; }
    /// The longest that output waited for room, and so was noted late.
    [[nodiscard]] Duration longest_output_wait() const { return longest_output_wait_; }

private:
    /// Senders wait from this size on. Output has far more room, since its times would suffer.
    static constexpr std::size_t page_size = std::size_t{1} << 20;
    static constexpr std::size_t room_for_output = std::size_t{16} << 20;
    enum class State : std::uint8_t { unopened, open, closed };

    /// Returns how long it has waited.
    template <typename HasRoom>
    Duration await_room(std::unique_lock<std::mutex>& lock, const HasRoom& has_room);
    void await_room_to_send(std::unique_lock<std::mutex>& lock);
    void add(JournalPage& page, ChannelIndex channel, CaptureTime time, Bytes payload,
             const std::optional<Flow>& flow);

    const ReplayClock& clock_;
    std::mutex mutex_;
    std::condition_variable filled_;
    std::condition_variable emptied_;
    State state_ = State::unopened;
    bool is_hurried_ = false;
    JournalPage sent_;
    JournalPage received_;
    std::vector<std::atomic<std::uint64_t>> packets_;
    std::atomic<std::uint64_t> received_octets_ = 0;
    std::atomic<Duration> senders_wait_{Duration{0}};
    std::atomic<Duration> longest_output_wait_{Duration{0}};
    std::atomic<bool> has_overflowed_ = false;
};

}  // namespace northmark::scenarios
