#include "harness/replay/pacing/read_ahead.hpp"

#include <algorithm>
#include <csignal>

#include <pthread.h>

#include "harness/support/interrupt.hpp"

namespace northmark {
namespace {

constexpr std::size_t ring_packets = 1U << 14;
constexpr std::size_t ring_octets = 8U << 20;
/// A slot keeps a buffer up to this size for its next packet.
constexpr std::size_t kept_buffer_octets = 512;

}  // namespace

ScheduleReadAhead::ScheduleReadAhead(ScheduledSource& source) : ring_(ring_packets) {
    reader_ = std::jthread([this, &source](const std::stop_token& stop) {
        try {
            fill(source, stop);
        } catch (...) {
            failure_ = std::current_exception();
        }
        ended_.store(true, std::memory_order_release);
    });
}

ScheduleReadAhead::~ScheduleReadAhead() {
    reader_.request_stop();
    // The signal went to another thread, and the reader may be blocked on a silent pipe.
    while (interrupted() && !ended_.load(std::memory_order_acquire)) {
        ::pthread_kill(reader_.native_handle(), SIGINT);
        std::this_thread::sleep_for(std::chrono::milliseconds{1});
    }
}

std::span<const ScheduledPacket> ScheduleReadAhead::wait(const std::stop_token& stop) {
    constexpr Duration longest_nap = std::chrono::milliseconds{1};
    for (Duration nap = std::chrono::microseconds{20};; nap = std::min(nap * 2, longest_nap)) {
        const bool ended = ended_.load(std::memory_order_acquire);
        const std::span<const ScheduledPacket> packets = ready();
        if (!packets.empty() || ended || stop.stop_requested() || interrupted()) {
            return packets;
        }
        std::this_thread::sleep_for(nap);
    }
}

std::span<const ScheduledPacket> ScheduleReadAhead::ready() const {
    const std::size_t released = released_.packets.load(std::memory_order_relaxed);
    const std::size_t count = read_.packets.load(std::memory_order_acquire) - released;
    const std::size_t first = released % ring_packets;
    return std::span(ring_).subspan(first, std::min(count, ring_packets - first));
}

void ScheduleReadAhead::release(std::size_t count) {
    const std::size_t first = released_.packets.load(std::memory_order_relaxed) % ring_packets;
    std::size_t octets = 0;
    for (ScheduledPacket& packet : std::span(ring_).subspan(first, count)) {
        octets += packet.payload.size();
        if (packet.payload.capacity() > kept_buffer_octets) {
            packet.payload = Buffer();
        }
    }
    released_.advance(count, octets);
}

void ScheduleReadAhead::rethrow_failure() const {
    if (failure_) {
        std::rethrow_exception(failure_);
    }
}

void ScheduleReadAhead::Progress::advance(std::size_t more_packets, std::size_t more_octets) {
    octets.store(octets.load(std::memory_order_relaxed) + more_octets, std::memory_order_relaxed);
    packets.store(packets.load(std::memory_order_relaxed) + more_packets,
                  std::memory_order_release);
}

void ScheduleReadAhead::fill(ScheduledSource& source, const std::stop_token& stop) {
    constexpr Duration nap_when_full = std::chrono::milliseconds{4};
    while (!stop.stop_requested()) {
        if (is_full()) {
            std::this_thread::sleep_for(nap_when_full);
            continue;
        }
        ScheduledPacket& slot = ring_[read_.packets.load(std::memory_order_relaxed) % ring_packets];
        if (!source.next(slot)) {
            return;
        }
        read_.advance(1, slot.payload.size());
    }
}

bool ScheduleReadAhead::is_full() const {
    // Restamping goes by the wall clock at the time of reading, so it must not run far ahead.
    constexpr Duration longest_lead = std::chrono::seconds{1};
    const std::size_t released = released_.packets;
    const bool is_far_ahead =
        read_.packets - released > 1 &&
        ring_[(read_.packets - 1) % ring_packets].due - ring_[released % ring_packets].due >
            longest_lead;
    return is_far_ahead || read_.packets - released == ring_packets ||
           read_.octets - released_.octets >= ring_octets;
}

}  // namespace northmark
