#include "harness/generate/moving/moving_traffic.hpp"

#include <fmt/core.h>

#include "harness/support/error.hpp"

namespace northmark::generate_detail {
namespace {

constexpr Duration tick_length = Duration(std::chrono::seconds(1)) / ticks_per_second;

SourceSetup required_plan(const Edition& edition) {
    std::optional<SourceSetup> plan = source_plan(edition.category());
    if (!plan) {
        throw Error(fmt::format(
            "there is no moving traffic in {}, only in 001, 002, 010, 011, 016, 021, 034, 048 and "
            "062; the kinds 'coverage' and 'malformed' serve any category",
            to_string(edition.category())));
    }
    return std::move(*plan);
}

Scenery scenery_for(std::span<const Edition* const> editions) {
    Scenery scenery;
    for (const Edition* edition : editions) {
        const Sight sight = required_plan(*edition).sight;
        scenery.has_surface = scenery.has_surface || sight == Sight::surface;
        scenery.has_sky = scenery.has_sky || (sight != Sight::surface && sight != Sight::nothing);
    }
    return scenery;
}

/// Rounded down to 1/128 s, so that it never reads 24:00.
double stamped_time_of_day(CaptureTime time) {
    using Stamp = std::chrono::duration<std::int64_t, std::ratio<1, 128>>;
    return Seconds(std::chrono::floor<Stamp>(time_of_day(time))).count();
}

}  // namespace

MovingTraffic::MovingTraffic(std::span<const Edition* const> written, const TrafficOptions& options,
                             const SourceHabits& habits)
    : start_(options.start),
      tick_count_(static_cast<std::uint64_t>((options.duration - Duration(1)) / tick_length) + 1),
      fleet_(options.targets, scenery_for(written), options.seed) {
    // With the longest record on top, a datagram still fits an Ethernet frame.
    constexpr std::size_t full_block = 1200;
    outbox_.full_size = habits.one_record_a_packet ? 0 : full_block;
    for (const Edition* edition : written) {
        SourceSetup plan = required_plan(*edition);
        plan.source.sic = habits.sic.value_or(plan.source.sic);
        senders_.emplace_back(*edition, plan, options.targets, options.seed);
    }
}

void MovingTraffic::step() {
    outbox_.octets.clear();
    outbox_.starts.clear();
    sent_ = 0;
    tick_time_ = start_ + tick_length * static_cast<std::int64_t>(next_tick_);
    for (SimulatedSource& sender : senders_) {
        sender.send(next_tick_, stamped_time_of_day(tick_time_), fleet_, outbox_);
    }
    ++next_tick_;
}

const Packet* MovingTraffic::next() {
    while (sent_ == outbox_.starts.size()) {
        if (next_tick_ == tick_count_) {
            return nullptr;
        }
        step();
    }
    // A tick's datagrams are spread over the time until the next.
    const auto spacing = std::chrono::floor<std::chrono::microseconds>(
        tick_length / static_cast<std::int64_t>(outbox_.starts.size()));
    const Bytes rest = Bytes(outbox_.octets).subspan(outbox_.starts[sent_]);
    packet_.payload = rest.first(announced_length(rest));
    packet_.time = tick_time_ + spacing * static_cast<std::int64_t>(sent_);
    ++packet_.number;
    ++sent_;
    return &packet_;
}

}  // namespace northmark::generate_detail
