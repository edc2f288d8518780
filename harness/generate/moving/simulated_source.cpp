#include "harness/generate/moving/simulated_source.hpp"

#include <cmath>

#include "harness/generate/moving/airport.hpp"
#include "harness/records/units.hpp"
#include "harness/support/error.hpp"

namespace northmark::generate_detail {

SimulatedSource::SimulatedSource(const Edition& edition, const SourceSetup& plan,
                                 std::size_t targets, std::uint64_t seed,
                                 std::optional<LocalFrame> frame)
    : category_(edition.category()),
      sight_(plan.sight),
      update_ticks_(plan.update_ticks),
      noise_(plan.noise),
      errors_(plan.errors),
      frame_(std::move(frame)),
      report_(edition, plan.report),
      tracks_(plan.sight == Sight::nothing ? 0 : targets),
      random_(seed + number_of(category_)) {
    constexpr std::uint16_t highest_track_number = 4095;
    for (std::uint16_t number = 1; number <= highest_track_number; ++number) {
        free_numbers_.push_back(number);
    }
    for (const ServicePlan& service : plan.services) {
        services_.push_back({service.every_ticks, Message(edition, service.lines)});
    }
    for (std::size_t place = 0; place < tracks_.size() && sight_ != Sight::radar; ++place) {
        tracks_[place].due_tick = place % update_ticks_;
    }
    knowledge_[Known::sac] = plan.source.sac;
    knowledge_[Known::sic] = plan.source.sic;
}

void SimulatedSource::send(std::uint64_t tick, double time_of_day, Fleet& fleet, Outbox& outbox) {
    knowledge_[Known::time] = time_of_day;
    knowledge_[Known::sector] = static_cast<double>(tick % ticks_per_turn) * 360 / ticks_per_turn;
    for (Service& service : services_) {
        if (tick % service.every_ticks == 0) {
            has_open_block_ = false;
            write(service.message, outbox);
        }
    }
    has_open_block_ = false;
    const double time = static_cast<double>(tick) / ticks_per_second;
    for (std::size_t place = 0; place < tracks_.size(); ++place) {
        Track& track = tracks_[place];
        if (track.due_tick != tick) {
            continue;
        }
        const Target& target = fleet.at(place, time);
        track.due_tick = next_look(tick, target.motion);
        // Until a radar has a track, it may be looking the other way.
        const bool is_in_beam = (track.due_tick - tick) % ticks_per_turn == 0;
        if (sight_ != Sight::radar || track.number != 0 || is_in_beam) {
            update(track, target, outbox);
            if (frame_) {
                outbox.looks.push_back({place, std::max<std::size_t>(outbox.starts.size(), 1) - 1});
            }
        }
    }
    if (errors_.false_plots > 0 && sight_ != Sight::nothing) {
        send_false_plots(outbox);
    }
}

/// Each is a track of one report.
void SimulatedSource::send_false_plots(Outbox& outbox) {
    const bool is_surface = sight_ == Sight::surface;
    const double reach = is_surface ? 3000 : 100'000;
    const auto count =
        static_cast<unsigned>(errors_.false_plots / ticks_per_second + random_.between(0, 1));
    for (unsigned sent = 0; sent < count; ++sent) {
        Track plot{.number = free_numbers_.front()};
        free_numbers_.pop_front();
        free_numbers_.push_back(plot.number);
        plot.last_seen.identity = {
            .transponder = is_surface ? Transponder::none : Transponder::mode_a_c,
            .address = static_cast<std::uint32_t>(0xF0'0000 + random_.below(0x1'0000)),
            .callsign = "FALSE",
            .length = 5};
        plot.last_seen.identity.is_vehicle = is_surface;
        plot.last_seen.motion = {.x = random_.between(-reach, reach),
                                 .y = random_.between(-reach, reach),
                                 .height = is_surface ? 0.0 : 3000.0};
        report(plot, false, outbox);
    }
}

bool SimulatedSource::sees(const Target& target) const {
    constexpr double lowest_height = 60;
    const Motion& motion = target.motion;
    if (sight_ == Sight::nothing) {
        return false;
    }
    if (sight_ == Sight::surface) {
        return motion.x * motion.x + motion.y * motion.y < surface_reach * surface_reach;
    }
    if (sight_ == Sight::broadcast) {
        return target.identity.transponder == Transponder::mode_s;
    }
    return motion.height > lowest_height;
}

std::uint64_t SimulatedSource::next_look(std::uint64_t tick, const Motion& motion) const {
    if (sight_ != Sight::radar) {
        return tick + update_ticks_;
    }
    const auto sector =
        static_cast<std::uint64_t>(bearing_of(motion.x, motion.y) / 360 * ticks_per_turn);
    const std::uint64_t soonest = tick == 0 ? 1 : tick + ticks_per_turn / 2;
    return soonest + (sector + ticks_per_turn - soonest % ticks_per_turn) % ticks_per_turn;
}

void SimulatedSource::update(Track& track, const Target& target, Outbox& outbox) {
    const bool is_seen = sees(target);
    const bool is_same = track.last_seen.identity.serial == target.identity.serial;
    if (track.number != 0 && !(is_seen && is_same)) {
        Motion& coasted = track.last_seen.motion;
        const double distance =
            coasted.speed * static_cast<double>(update_ticks_) / ticks_per_second;
        coasted.x += coasted.east * distance;
        coasted.y += coasted.north * distance;
        report(track, true, outbox);
        free_numbers_.push_back(track.number);
        track.number = 0;
    } else if (is_seen) {
        if (track.number == 0) {
            track.number = free_numbers_.front();
            free_numbers_.pop_front();
            track.last_seen.identity = target.identity;
        }
        track.last_seen.motion = target.motion;
        if (errors_.missed == 0 || random_.between(0, 1) >= errors_.missed) {
            report(track, false, outbox);
        }
    }
}

void SimulatedSource::learn_identity(const Identity& identity) {
    knowledge_[Known::address] = identity.address;
    knowledge_[Known::mode_3a] = identity.mode_3a;
    knowledge_[Known::length] = identity.length;
    knowledge_[Known::width] = identity.is_vehicle ? 3 : identity.length * 0.9;
    knowledge_[Known::fleet] = identity.fleet;
    knowledge_[Known::amplitude] = 90 + 2 * identity.length;
    knowledge_.callsign = identity.callsign;
    constexpr std::array by_transponder{no_transponder, mode_a_c, mode_s};
    knowledge_.traits |= by_transponder[static_cast<std::size_t>(identity.transponder)];
    knowledge_.traits |= identity.is_vehicle ? vehicle : aircraft;
}

void SimulatedSource::learn_position(const Motion& motion) {
    static const double metres_per_degree_east =
        metres_per_degree * std::cos(airport_latitude * radians_per_degree);
    const auto error = [this] {
        return errors_.noise ? *errors_.noise * random_.normal() : random_.between(-noise_, noise_);
    };
    const double x = motion.x + error() + errors_.bias.east;
    const double y = motion.y + error() + errors_.bias.north;
    GeoPoint point{airport_latitude + y / metres_per_degree,
                   airport_longitude + x / metres_per_degree_east};
    PolarPosition polar{std::sqrt(x * x + y * y), bearing_of(x, y)};
    if (frame_) {
        point = frame_->point_at(EastNorth{x, y});
        point.height += motion.height;
        polar = sight_ == Sight::radar ? frame_->polar_of(point) : polar;
    }
    knowledge_[Known::x] = x;
    knowledge_[Known::y] = y;
    knowledge_[Known::latitude] = point.latitude;
    knowledge_[Known::longitude] = point.longitude;
    knowledge_[Known::range] = polar.range;
    knowledge_[Known::azimuth] = polar.azimuth;
}

void SimulatedSource::learn_motion(const Motion& motion) {
    learn_position(motion);
    knowledge_[Known::velocity_x] = motion.speed * motion.east;
    knowledge_[Known::velocity_y] = motion.speed * motion.north;
    knowledge_[Known::speed] = motion.speed;
    knowledge_[Known::heading] = motion.heading;
    knowledge_[Known::acceleration_x] = motion.acceleration * motion.east;
    knowledge_[Known::acceleration_y] = motion.acceleration * motion.north;
    const double height = motion.height + (frame_ ? frame_->origin().height : 0);
    knowledge_[Known::height] = height;
    knowledge_[Known::flight_level] = height / (100 * metres_per_foot);
    knowledge_[Known::climb] = motion.climb;
    knowledge_[Known::is_on_ground] = motion.height > 0 ? 0 : 1;
    if (motion.height > 0) {
        knowledge_.traits |= airborne;
    }
    if (std::abs(motion.acceleration) > 0.2) {
        knowledge_.traits |= accelerating;
    }
}

void SimulatedSource::report(const Track& track, bool is_ending, Outbox& outbox) {
    // Where a category tells plots from tracks, every fifth target stays a plot.
    const bool is_tracked = track.last_seen.identity.serial % 5 != 0;
    knowledge_.traits = is_tracked ? tracked : untracked;
    if (is_ending) {
        knowledge_.traits |= ending;
    }
    if (random_.one_in(4)) {
        knowledge_.traits |= sometimes;
    }
    knowledge_[Known::track] = track.number;
    knowledge_[Known::is_ending] = is_ending ? 1 : 0;
    learn_identity(track.last_seen.identity);
    learn_motion(track.last_seen.motion);
    write(report_, outbox);
}

void SimulatedSource::write(Message& message, Outbox& outbox) {
    if (!has_open_block_ || outbox.octets.size() - outbox.starts.back() >= outbox.full_size) {
        outbox.starts.push_back(begin_block(outbox.octets, category_));
        has_open_block_ = true;
        knowledge_.traits |= opens_block;
    }
    message.write(knowledge_, outbox.octets);
    if (!end_block(outbox.octets, outbox.starts.back())) {
        throw Error("a generated record is too long for a block of " + to_string(category_));
    }
}

}  // namespace northmark::generate_detail
