#include "harness/replay/impairments/fault_injector.hpp"

#include <cmath>
#include <utility>

#include "harness/replay/rewriting/restamp.hpp"
#include "harness/support/error.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/record_reader.hpp"

namespace northmark {
namespace {

std::size_t footprint_of(const ScheduledPacket& packet) {
    return sizeof packet + packet.payload.size();
}

}  // namespace

FaultInjector::FaultInjector(std::unique_ptr<ScheduledSource> source, const Impairment& fault,
                             std::uint64_t seed, EditionOfBlock edition_of)
    : source_(std::move(source)),
      fault_(fault),
      random_(seed),
      edition_of_(std::move(edition_of)) {}

bool FaultInjector::next(ScheduledPacket& packet) {
    // A held packet may go once no packet that is still to come can be due before it.
    while (!source_has_ended_ && (held_.empty() || held_.begin()->first > latest_due_)) {
        take_one();
    }
    if (held_.empty()) {
        return false;
    }
    packet = std::move(held_.extract(held_.begin()).mapped());
    held_octets_ -= footprint_of(packet);
    return true;
}

void FaultInjector::take_one() {
    ScheduledPacket packet;
    if (!source_->next(packet)) {
        source_has_ended_ = true;
        release_overtaken();
        return;
    }
    latest_due_ = packet.due;
    const bool is_exposed =
        packet.due >= fault_.from && (!fault_.until || packet.due < fault_.until);
    exposed_packets_ += is_exposed ? 1 : 0;
    if (is_exposed && !overtaken_ && draw() < fault_.probability) {
        ++affected_packets_;
        impair(std::move(packet));
    } else {
        hold(std::move(packet));
        release_overtaken();
    }
}

void FaultInjector::impair(ScheduledPacket packet) {
    using Kind = Impairment::Kind;
    Buffer& payload = packet.payload;
    switch (fault_.kind) {
        case Kind::loss:
        case Kind::outage:
            return;
        case Kind::reordering:
            overtaken_ = std::move(packet);
            return;
        case Kind::duplication:
            hold(packet);
            break;
        case Kind::delay:
            packet.due += fault_.amount;
            break;
        case Kind::jitter:
            packet.due += std::chrono::duration_cast<Duration>(fault_.amount * draw());
            break;
        case Kind::clock_jump:
            move_clock(packet);
            break;
        case Kind::truncation:
            if (payload.size() > 1) {
                payload.resize(1 + draw_below(payload.size() - 1));
            }
            break;
        case Kind::split:
            packet.split_at = payload.size() > 1 ? 1 + draw_below(payload.size() - 1) : 0;
            break;
        case Kind::bit_flip:
            if (!payload.empty()) {
                const std::size_t bit = draw_below(payload.size() * 8);
                payload[bit / 8] ^= std::byte{1} << (bit % 8);
            }
            break;
    }
    hold(std::move(packet));
}

void FaultInjector::move_clock(ScheduledPacket& packet) const {
    const Buffer original = packet.payload;
    const CaptureTime captured = packet.recorded_time.value_or(CaptureTime{});
    BlockReader blocks(original);
    while (const auto block = blocks.next()) {
        const Edition* edition = edition_of_(*block);
        if (edition == nullptr) {
            continue;
        }
        const auto changed = std::span(packet.payload).subspan(block->offset, block->octets.size());
        for_each_record(*edition, *block, [&](const Record& record) {
            shift_times_of_day(record, captured, fault_.amount, changed);
        });
    }
}

void FaultInjector::hold(ScheduledPacket packet) {
    held_octets_ += footprint_of(packet);
    if (held_octets_ > most_held_octets) {
        throw Error("a delay holds back more than 128 MiB of packets");
    }
    const Duration due = packet.due;
    held_.emplace(due, std::move(packet));
}

void FaultInjector::release_overtaken() {
    if (overtaken_) {
        overtaken_->due = latest_due_;
        hold(*std::exchange(overtaken_, std::nullopt));
    }
}

// The standard fixes what the engine gives, but not what its distributions make of that.
double FaultInjector::draw() {
    constexpr int mantissa_bits = 53;
    return std::ldexp(static_cast<double>(random_() >> (64 - mantissa_bits)), -mantissa_bits);
}

std::size_t FaultInjector::draw_below(std::size_t bound) {
    return static_cast<std::size_t>(random_() % bound);
}

}  // namespace northmark
