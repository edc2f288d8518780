#include "harness/generate/moving/moving_traffic.hpp"

#include <algorithm>
#include <utility>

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

Scenery scenery_for(std::span<const Edition* const> editions, bool has_encounters) {
    Scenery scenery{.has_encounters = has_encounters};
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
      fleet_(options.targets, scenery_for(written, options.has_encounters), options.seed) {
    // With the longest record on top, a datagram still fits an Ethernet frame.
    constexpr std::size_t full_block = 1200;
    outbox_.full_size = habits.one_record_a_packet ? 0 : full_block;
    if (options.origin || !options.errors.empty() || options.has_encounters) {
        frame_.emplace(options.origin.value_or(TrafficOptions::default_origin));
    }
    std::vector<Source> sources;
    for (const Edition* edition : written) {
        SourceSetup plan = required_plan(*edition);
        plan.source.sic = habits.sic.value_or(plan.source.sic);
        sources.push_back(plan.source);
        for (const SensorErrors& errors : options.errors) {
            plan.errors = errors.source.value_or(plan.source) == plan.source ? errors : plan.errors;
        }
        if (frame_) {
            place_source(plan, frame_->origin());
        }
        senders_.emplace_back(*edition, plan, options.targets, options.seed, frame_);
    }
    for (const SensorErrors& errors : options.errors) {
        if (errors.source && std::ranges::count(sources, *errors.source) == 0) {
            throw Error(fmt::format("there are errors for {}, but no such source is generated",
                                    to_string(*errors.source)));
        }
    }
}

void MovingTraffic::step() {
    outbox_.octets.clear();
    outbox_.starts.clear();
    sent_ = 0;
    tick_truth_.clear();
    truth_given_ = 0;
    tick_time_ = start_ + tick_length * static_cast<std::int64_t>(next_tick_);
    for (SimulatedSource& sender : senders_) {
        sender.send(next_tick_, stamped_time_of_day(tick_time_), fleet_, outbox_);
    }
    if (frame_) {
        note_truth();
    }
    ++next_tick_;
}

void MovingTraffic::note_truth() {
    constexpr std::size_t unnoted = SIZE_MAX;
    std::vector<std::size_t> datagrams(fleet_.size(), unnoted);
    for (std::size_t place = next_tick_ % ticks_per_second; place < fleet_.size();
         place += ticks_per_second) {
        datagrams[place] = 0;
    }
    for (const Outbox::Look& look : std::exchange(outbox_.looks, {})) {
        datagrams[look.place] = look.datagram;
    }
    const CaptureTime time = std::chrono::floor<std::chrono::days>(tick_time_) +
                             std::chrono::round<Duration>(Seconds(stamped_time_of_day(tick_time_)));
    for (std::size_t place = 0; place < fleet_.size(); ++place) {
        if (datagrams[place] == unnoted) {
            continue;
        }
        const Target& target = fleet_.at(place, static_cast<double>(next_tick_) / ticks_per_second);
        if (std::ranges::none_of(
                senders_, [&](const SimulatedSource& sender) { return sender.sees(target); })) {
            continue;
        }
        const Identity& identity = target.identity;
        TruePosition position{time, identity.serial,
                              frame_->point_at(EastNorth{target.motion.x, target.motion.y})};
        position.point.height += target.motion.height;
        if (identity.transponder == Transponder::mode_s) {
            position.address = identity.address;
            position.callsign = identity.callsign;
        }
        if (!identity.is_vehicle) {
            position.mode_3a = identity.mode_3a;
        }
        tick_truth_.emplace_back(datagrams[place], std::move(position));
    }
    std::ranges::stable_sort(tick_truth_, {}, [](const auto& entry) { return entry.first; });
}

const Packet* MovingTraffic::next() {
    truth.clear();
    const auto give_truth_up_to = [this](std::size_t datagram) {
        for (; truth_given_ < tick_truth_.size() && tick_truth_[truth_given_].first <= datagram;
             ++truth_given_) {
            truth.push_back(std::move(tick_truth_[truth_given_].second));
        }
    };
    while (sent_ == outbox_.starts.size()) {
        give_truth_up_to(SIZE_MAX);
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
    give_truth_up_to(sent_);
    ++packet_.number;
    ++sent_;
    return &packet_;
}

}  // namespace northmark::generate_detail
