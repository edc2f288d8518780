#include "harness/io/blocks/record_clock.hpp"

#include <utility>

#include "harness/io/inputs/octets.hpp"
#include "harness/records/tolerance.hpp"
#include "harness/support/wrapping_clock.hpp"
#include "northmark/codec/check.hpp"

namespace northmark::io_detail {

std::optional<RecordClock::RecordTime> RecordClock::time_in(Bytes payload) {
    std::optional<RecordTime> best;
    const auto take = [&](const Record& record) {
        const auto value = record.get(Role::time);
        const Seconds time{value ? value->number() : -1};
        if (time < Seconds{0} || time > whole_day || (best && !best->period)) {
            return;
        }
        const auto range = std::chrono::round<Duration>(Seconds{wrap_period_of(value->field())});
        if (range >= whole_day) {
            best = {std::chrono::round<Duration>(time)};
        } else if (!best && range >= Seconds{1}) {
            best = {std::chrono::round<Duration>(time), range};
        }
    };
    BlockReader blocks(payload);
    while (const auto block = blocks.next()) {
        if (const Edition* edition = recogniser_.fitting_edition(block->octets)) {
            for_each_record(*edition, *block, take);
        }
    }
    return best;
}

/// Holds the first packets, up to one that tells the whole time of day.
void RecordClock::look_ahead() {
    constexpr std::size_t most_packets = 4096;
    std::optional<Duration> first_time;
    for (std::size_t octets = 0; held_.size() < most_packets && octets < mebibyte;) {
        const Packet* packet = packets_.next();
        has_ended_ = packet == nullptr;
        if (has_ended_) {
            break;
        }
        held_.push_back({*packet, Buffer(packet->payload.begin(), packet->payload.end())});
        octets += packet->payload.size();
        if (packet->time) {
            last_ = *packet->time;
            is_last_recorded_ = true;
            return;
        }
        const auto time = time_in(packet->payload);
        if (time && (!first_time || !time->period)) {
            first_time = time->value;
        }
        if (time && !time->period) {
            break;
        }
    }
    if (first_time) {
        last_ = clock_.place(*first_time);
    }
}

const Packet* RecordClock::next() {
    if (!std::exchange(has_looked_ahead_, true)) {
        look_ahead();
    }
    if (held_.empty()) {
        const Packet* packet = has_ended_ ? nullptr : packets_.next();
        return packet != nullptr ? stamp(*packet) : nullptr;
    }
    current_ = std::move(held_.front());
    held_.pop_front();
    current_.packet.payload = current_.payload;
    return stamp(current_.packet);
}

const Packet* RecordClock::stamp(const Packet& packet) {
    if (packet.time) {
        last_ = *packet.time;
        is_last_recorded_ = true;
        return &packet;
    }
    // Among packets that have time stamps, one without keeps to their clock.
    if (const auto time = is_last_recorded_ ? std::nullopt : time_in(packet.payload)) {
        const Duration earlier_turns =
            time->period ? *time->period * nearest_turn(time->value, *time->period, last_)
                         : Duration{0};
        last_ = clock_.place(earlier_turns + time->value);
    }
    current_.packet = packet;
    current_.packet.time = last_;
    return &current_.packet;
}

}  // namespace northmark::io_detail
