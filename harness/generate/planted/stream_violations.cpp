#include "harness/generate/planted/stream_violations.hpp"

#include <algorithm>
#include <cmath>

#include "harness/check/stream_rules/thresholds.hpp"
#include "harness/generate/planted/episode.hpp"
#include "harness/records/units.hpp"
#include "northmark/codec/extents.hpp"
#include "northmark/codec/requirement.hpp"

namespace northmark::generate_detail {
namespace {

using namespace std::chrono_literals;

void step_time_back(Episode& episode) {
    constexpr double step = 3.5;
    const std::size_t index = episode.find(episode.midway(), [&](std::size_t at) {
        return episode.facts(at).has(RecordFacts::has_track) && episode.get(at, Role::time) >= step;
    });
    episode.set(index, Role::time, episode.get(index, Role::time) - step);
    episode.label(index, Role::time, "the time of day is 3.5 s early");
}

void repeat_record(Episode& episode) {
    episode.packets.push_back(episode.packets[episode.midway()]);
    episode.label(episode.packets.size() - 1, Role::none, "a packet is sent twice");
}

void add_second_lan(Episode& episode) {
    const Endpoint other_lan{.address = {127, 0, 1, 1}, .port = 8600};
    const std::size_t count = episode.packets.size();
    for (std::size_t index = 0; index < count; ++index) {
        PreparedPacket copy = episode.packets[index];
        copy.flow = Flow{.from = other_lan, .to = other_lan};
        episode.packets.push_back(std::move(copy));
    }
    episode.label(count, Role::none, "every packet also comes on a second flow");
}

void delay_the_rest(Episode& episode) {
    constexpr Duration delay = 7s;
    episode.erase(episode.at(stream_violation_duration - delay), episode.packets.size());
    const std::size_t first = episode.midway();
    for (std::size_t index = first; index < episode.packets.size(); ++index) {
        episode.packets[index].time += delay;
    }
    episode.label(first, Role::time, "from here on, packets come 7 s late");
}

void fall_silent(Episode& episode) {
    const std::size_t first = episode.midway();
    episode.erase(first, episode.at(38s));
    episode.label(first, Role::none, "the 14 s before this are left out");
}

/// It is overdue half a period after it should have come.
template <MessageKind Kind>
void drop_periodic(Episode& episode) {
    const std::size_t dropped = episode.next_of(Kind, episode.midway());
    const double type = episode.get(dropped, Role::message_type);
    const std::size_t following = episode.find(dropped + 1, [&](std::size_t index) {
        return episode.get(index, Role::message_type) == type;
    });
    const double due = episode.facts(dropped).time;
    const auto since_due = [&](std::size_t index) {
        return std::remainder(episode.facts(index).time - due, seconds_per_day);
    };
    const double period = since_due(following);
    episode.erase(dropped, dropped + 1);
    episode.label(
        episode.find(dropped, [&](std::size_t index) { return since_due(index) > period / 2; }),
        Role::none, "one periodic message is left out, and is now overdue");
}

void drop_sector(Episode& episode) {
    const std::size_t dropped = episode.next_of(MessageKind::sector_crossing, episode.at(25s));
    episode.erase(dropped, dropped + 1);
    episode.label(episode.next_of(MessageKind::sector_crossing, dropped), Role::sector,
                  "the sector before this is left out");
}

void end_track_early(Episode& episode) {
    const std::size_t ended = episode.next_live(RecordFacts::has_time, episode.midway());
    episode.set(ended, Role::track_end, 1);
    episode.label(episode.next_of_track(ended), Role::track_number,
                  "the track's last report had the end flag");
}

void borrow_address(Episode& episode) {
    std::size_t owner = episode.next_live(RecordFacts::has_address, episode.midway());
    while (episode.facts(episode.next_of_track(owner)).has(RecordFacts::ends_track)) {
        owner = episode.next_live(RecordFacts::has_address, owner + 1);
    }
    const std::size_t borrower = episode.next_live(RecordFacts::has_address, owner + 1);
    episode.set(borrower, Role::address, episode.facts(owner).address);
    episode.label(episode.next_of_track(owner), Role::address,
                  "another track has just used this address");
}

void repeat_id(Episode& episode) {
    const std::size_t index = episode.find(episode.midway(), [&](std::size_t at) {
        return episode.record(at).get(Role::transmitter_id).has_value();
    });
    episode.set(index, Role::transmitter_id, episode.get(index, Role::transmitter_id), 1);
    episode.label(index, Role::transmitter_id, "the second transmitter has the id of the first");
}

void pair_with_stranger(Episode& episode) {
    const std::size_t index = episode.find(episode.midway(), [&](std::size_t at) {
        return episode.record(at).get(Role::paired_receiver).has_value();
    });
    episode.set(index, Role::paired_receiver, 99);
    episode.label(index, Role::paired_receiver, "a pair names receiver 99");
}

void displace_target(Episode& episode) {
    std::size_t index =
        episode.next_of_track(episode.next_live(RecordFacts::has_time, episode.midway()));
    while (episode.facts(index).has(RecordFacts::ends_track)) {
        index = episode.next_of_track(episode.next_live(RecordFacts::has_time, index));
    }
    const double distance = 20'000 / metric_factor(episode.field(Role::x));
    episode.set(index, Role::x, episode.get(index, Role::x) + distance);
    episode.label(index, Role::x, "one position is 20 km off");
}

void misscale_velocity(Episode& episode) {
    for (std::size_t index = 0; index < episode.packets.size(); ++index) {
        if (episode.facts(index).has(RecordFacts::has_velocity)) {
            for (const Role role : {Role::velocity_x, Role::velocity_y}) {
                episode.set(index, role, 4 * episode.get(index, role));
            }
        }
    }
    episode.label(episode.next_of(MessageKind::target_report, 0), Role::velocity_x,
                  "every velocity is in units of 1/16 m/s");
}

void crowd_sources(Episode& episode) {
    const auto count = static_cast<std::size_t>(StreamThresholds().max_sources) + 1;
    episode.packets = PreparedPackets(count, episode.packets.front());
    for (std::size_t index = 0; index < count; ++index) {
        const std::size_t area = 200 + index / 256;
        episode.set(index, Role::sac, static_cast<double>(area));
        episode.set(index, Role::sic, static_cast<double>(index % 256));
        episode.packets[index].time =
            episode.start() - 1ms * static_cast<std::int64_t>(count - index);
    }
    episode.label(count - 1, Role::none, "one source more than is remembered");
}

void add_north_marker(Episode& episode) {
    const std::size_t marker = episode.next_of(MessageKind::north_marker, episode.midway());
    const std::size_t later = episode.at(episode.packets[marker].time - episode.start() + 1s);
    episode.packets.push_back({episode.packets[later].time, episode.packets[marker].payload});
    episode.set(episode.packets.size() - 1, Role::time, episode.get(later, Role::time));
    episode.label(episode.packets.size() - 1, Role::message_type,
                  "a second north marker comes in one turn");
}

void halve_sectors(Episode& episode) {
    constexpr double double_sector = 22.5;
    for (std::size_t index = episode.packets.size(); index-- > 0;) {
        const auto sector = episode.record(index).get(Role::sector);
        if (sector && std::fmod(sector->number(), double_sector) != 0) {
            episode.erase(index, index + 1);
        }
    }
    const auto is_south = [&](std::size_t index) {
        const auto sector = episode.record(index).get(Role::sector);
        return sector && sector->number() == 180;
    };
    episode.label(episode.find(episode.find(0, is_south) + 1, is_south), Role::message_type,
                  "a turn has 16 sector crossings");
}

void stamp_sector_late(Episode& episode) {
    const std::size_t index = episode.next_of(MessageKind::sector_crossing, episode.at(25s));
    episode.set(index, Role::time,
                std::fmod(episode.get(index, Role::time) + 0.5, seconds_per_day));
    episode.label(index, Role::time, "one sector crossing is stamped 0.5 s late");
}

void misstate_period(Episode& episode) {
    const std::size_t index = episode.next_of(MessageKind::north_marker, episode.midway());
    episode.set(index, Role::rotation_period, episode.get(index, Role::rotation_period) * 1.25);
    episode.label(index, Role::rotation_period, "the stated period is a quarter too long");
}

struct Plant {
    std::vector<unsigned> categories;  ///< Those in which it works, the best first.
    void (*plant)(Episode&);
};

Plant plant_for(StreamRule rule) {
    const std::vector<unsigned> all{10, 11, 62, 21, 48, 1, 34, 2, 16};
    const std::vector<unsigned> with_targets{10, 11, 62, 21, 48, 1};
    const std::vector<unsigned> with_tracks{10, 11, 62, 48, 1};
    switch (rule) {
        case StreamRule::time_order:
            return {with_targets, step_time_back};
        case StreamRule::duplicate:
            return {all, repeat_record};
        case StreamRule::redundant_feed:
            return {all, add_second_lan};
        case StreamRule::latency:
            return {all, delay_the_rest};
        case StreamRule::gap:
            return {{10, 11, 62, 21, 48, 1, 34, 2}, fall_silent};
        case StreamRule::update_cycle:
            return {{10}, drop_periodic<MessageKind::update_cycle>};
        case StreamRule::periodic_status:
            return {{10}, drop_periodic<MessageKind::periodic_status>};
        case StreamRule::configuration_period:
            return {{16}, drop_periodic<MessageKind::configuration>};
        case StreamRule::north_marker:
            return {{34, 2}, drop_periodic<MessageKind::north_marker>};
        case StreamRule::sector_order:
            return {{34, 2}, drop_sector};
        case StreamRule::track_after_end:
            return {with_tracks, end_track_early};
        case StreamRule::address_shared:
            return {{10, 11, 62, 48}, borrow_address};
        case StreamRule::id_repeated:
            return {{16}, repeat_id};
        case StreamRule::pair_unknown:
            return {{16}, pair_with_stranger};
        case StreamRule::position_jump:
            return {with_tracks, displace_target};
        case StreamRule::velocity_scale:
            return {{10, 11, 62}, misscale_velocity};
        case StreamRule::sector_time:
            return {{34}, stamp_sector_late};
        case StreamRule::rotation_period:
            return {{34}, misstate_period};
        case StreamRule::continuity:
        case StreamRule::turn_count:
            return {};
        case StreamRule::evicted:
            break;
    }
    return {{1, 48, 62, 21, 34, 2, 16}, crowd_sources};
}

}  // namespace

PreparedPackets stream_violations(StreamRule rule, std::span<const Edition* const> editions,
                                  const TrafficOptions& options, const IsFaultWanted& is_wanted) {
    PreparedPackets packets;
    const auto add = [&](const Edition& edition, void (*plant)(Episode&),
                         const Requirement* requirement, unsigned variant) {
        if (!is_wanted(info(rule).id, requirement)) {
            return;
        }
        Episode episode(rule, edition, options, variant);
        if (!options.without_faults) {
            plant(episode);
        }
        for (PreparedPacket& packet : episode.packets) {
            if (packet.label && requirement != nullptr) {
                packet.label->requirement = requirement->id;
            }
            packets.push_back(std::move(packet));
        }
    };
    const auto edition_of = [&](unsigned number) {
        const auto found =
            std::ranges::find(editions, static_cast<Category>(number), &Edition::category);
        return found == editions.end() ? nullptr : *found;
    };
    if (const Edition* service = edition_of(34);
        service != nullptr && rule == StreamRule::turn_count) {
        for (const CompiledPresence& counted : service->stream_rules()) {
            if (counted.rule->kind == PresenceRule::Kind::per_turn) {
                add(*service, counted.rule->allows_fewer ? add_north_marker : halve_sectors,
                    counted.requirement, counted.rule->allows_fewer ? 0 : 1);
            }
        }
    }
    // In the best category, and in each further one that has a requirement of its own for it.
    const Plant plant = plant_for(rule);
    for (const unsigned number : plant.categories) {
        const Edition* edition = edition_of(number);
        const Requirement* requirement =
            edition != nullptr ? requirement_of(edition, info(rule).id, nullptr) : nullptr;
        if (edition != nullptr &&
            (packets.empty() || requirement != requirement_of(nullptr, info(rule).id, nullptr))) {
            add(*edition, plant.plant, requirement, 0);
        }
    }
    return packets;
}

}  // namespace northmark::generate_detail
