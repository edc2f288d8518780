#include "harness/io/blocks/record_clock.hpp"

#include <utility>

#include "harness/io/inputs/octets.hpp"
#include "harness/records/tolerance.hpp"
#include "northmark/codec/check.hpp"

namespace northmark::io_detail {

namespace {

std::optional<SourceTime> time_of(const Value& value, const Record& record) {
    const Seconds time{value.number()};
    const auto range = std::chrono::round<Duration>(Seconds{wrap_period_of(value.field())});
    if (time < Seconds{0} || time > whole_day || range < Seconds{1}) {
        return std::nullopt;
    }
    return SourceTime{record.source(), std::chrono::round<Duration>(time),
                      range < whole_day ? std::optional(range) : std::nullopt};
}

/// A time far ahead of the others is a prediction or a mistake, and not when the packet left.
bool is_nearer_to_sending(const SourceTime& time, const SourceTime& known) {
    constexpr double longest_lead = 60;
    if (time.period || known.period) {
        return !time.period;
    }
    const double lead = step_in_day(Seconds{known.value}.count(), Seconds{time.value}.count());
    return time.source == known.source && lead > 0 && lead <= longest_lead;
}

}  // namespace

std::optional<SourceTime> RecordClock::time_in(const Packet& packet) {
    std::optional<SourceTime> best;
    const auto take = [&](const Record& record) {
        const auto offer = [&](const std::optional<Value>& value) {
            const auto time = value ? time_of(*value, record) : std::nullopt;
            best = time && (!best || is_nearer_to_sending(*time, *best)) ? time : best;
        };
        offer(record.get(Role::time));
        for (const Role role : {Role::time, Role::other_time}) {
            for (const Field* field : record.edition().fields_with(role)) {
                offer(field->parent == nullptr ? record.get(*field) : std::nullopt);
            }
        }
    };
    BlockReader blocks(packet.time || last_recorded_ ? Bytes{} : packet.payload);
    while (const auto block = blocks.next()) {
        if (const Edition* edition = recogniser_.fitting_edition(block->octets)) {
            for_each_record(*edition, *block, take);
        }
    }
    return best;
}

bool RecordClock::hold_next() {
    const Packet* packet = has_ended_ ? nullptr : packets_.next();
    has_ended_ = packet == nullptr;
    if (packet != nullptr) {
        held_.push_back(
            {*packet, Buffer(packet->payload.begin(), packet->payload.end()), time_in(*packet)});
        if (held_.back().time) {
            held_times_.push_back(*held_.back().time);
        }
    }
    return !has_ended_;
}

/// Holds the first packets, up to one that gives the whole time of day.
void RecordClock::find_start() {
    constexpr std::size_t most_packets = 4096;
    for (std::size_t octets = 0; held_.size() < most_packets && octets < mebibyte && hold_next();) {
        const HeldPacket& held = held_.back();
        octets += held.payload.size();
        last_recorded_ = held.packet.time;
        if (last_recorded_ || (held.time && !held.time->period)) {
            break;
        }
    }
    if (!held_times_.empty()) {
        const SourceTime& whole =
            held_times_.back().period ? held_times_.front() : held_times_.back();
        clocks_.start_at(whole.value);
    }
}

const SourceTime* RecordClock::time_ahead(std::size_t count) {
    constexpr std::size_t most_packets = 256;
    while (held_times_.size() <= count && held_.size() < most_packets && hold_next()) {
    }
    return count < std::min(held_times_.size(), most_packets) ? &held_times_[count] : nullptr;
}

const Packet* RecordClock::next() {
    if (!std::exchange(has_looked_ahead_, true)) {
        find_start();
    }
    if (held_.empty() && last_recorded_ && !has_ended_) {
        const Packet* packet = packets_.next();
        if (packet == nullptr || packet->time) {
            last_recorded_ = packet != nullptr ? packet->time : last_recorded_;
            return packet;
        }
        // Among packets that have time stamps, one without keeps to their clock.
        current_.packet = *packet;
        current_.packet.time = last_recorded_;
        return &current_.packet;
    }
    if (held_.empty() && !hold_next()) {
        return nullptr;
    }
    current_ = std::move(held_.front());
    held_.pop_front();
    current_.packet.payload = current_.payload;
    if (current_.time) {
        held_times_.pop_front();
        clocks_.advance(*current_.time, [this](std::size_t count) { return time_ahead(count); });
    }
    last_recorded_ = current_.packet.time ? current_.packet.time : last_recorded_;
    current_.packet.time = last_recorded_.value_or(clocks_.now());
    return &current_.packet;
}

}  // namespace northmark::io_detail
