#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <stop_token>

#include "harness/io/network/sender.hpp"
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
    explicit Journal(std::size_t channels) : packets_(channels) {}

    /// For a stream, before the packets are written: the system may answer before the write ends.
    void note_sent(ChannelIndex channel, CaptureTime time, std::span<const Bytes> payloads);
    /// For datagrams. No page is taken between sending them and noting those that left.
    SendResult send_and_note(Sender& sender, ChannelIndex channel, CaptureTime time,
                             std::span<const Bytes> payloads, const std::stop_token& stop);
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

private:
    static constexpr std::size_t page_size = std::size_t{4} << 20;
    enum class State : std::uint8_t { unopened, open, closed };

    /// Returns whether there is room.
    bool await_room(std::unique_lock<std::mutex>& lock, const JournalPage& page);
    void add(JournalPage& page, ChannelIndex channel, CaptureTime time, Bytes payload,
             const std::optional<Flow>& flow);

    std::mutex mutex_;
    std::condition_variable filled_;
    std::condition_variable emptied_;
    State state_ = State::unopened;
    bool is_hurried_ = false;
    JournalPage sent_;
    JournalPage received_;
    std::vector<std::atomic<std::uint64_t>> packets_;
    std::atomic<std::uint64_t> received_octets_ = 0;
    std::atomic<bool> has_overflowed_ = false;
};

}  // namespace northmark::scenarios
