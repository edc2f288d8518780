#include "harness/generate/moving/fleet.hpp"

#include <array>

#include <fmt/core.h>

#include "harness/generate/moving/airport.hpp"

namespace northmark::generate_detail {

Fleet::Fleet(std::size_t size, Scenery scenery, std::uint64_t seed)
    : scenery_(scenery), random_(seed) {
    members_.reserve(size);
    for (std::size_t place = 0; place < size; ++place) {
        Member& member = members_.emplace_back(launch(place, 0));
        member.start =
            is_in_encounter(place) ? 0 : -member.route.duration() * random_.between(0, 0.9);
    }
}

const Target& Fleet::at(std::size_t place, double time) {
    Member& member = members_[place];
    if (time - member.start >= member.route.duration()) {
        member =
            launch(place, is_in_encounter(place) ? member.start + member.route.duration() : time);
    }
    member.target.motion = member.route.at(time - member.start);
    return member.target;
}

bool Fleet::is_in_encounter(std::size_t place) const {
    return scenery_.has_encounters && place < encounter_targets;
}

Fleet::Member Fleet::launch(std::size_t place, double time) {
    if (is_in_encounter(place)) {
        // One of each pair has no address to be known by.
        Identity identity = new_identity(false);
        identity.transponder = place % 2 == 0 ? Transponder::mode_s : Transponder::mode_a_c;
        return {{identity}, encounter(place, !scenery_.has_surface), time};
    }
    const std::size_t overflight_every = scenery_.has_surface ? 4 : 2;
    if (scenery_.has_sky && place % overflight_every == 0) {
        return {{new_identity(false)}, overflight(random_), time};
    }
    if (scenery_.has_surface && place % 5 == 1) {
        return {{new_identity(true)}, vehicle_round(random_), time};
    }
    return {{new_identity(false)}, turnaround(random_, scenery_.has_sky), time};
}

Identity Fleet::new_identity(bool is_vehicle) {
    // An odd factor visits every address of the block before it repeats one.
    constexpr std::uint32_t first_address = 0x30'0000;
    constexpr std::uint32_t address_count = 0x20'0000;
    ++last_serial_;
    Identity identity{.serial = last_serial_,
                      .is_vehicle = is_vehicle,
                      .address = first_address + last_serial_ * 0x9'E377 % address_count,
                      .mode_3a = static_cast<std::uint32_t>(01001 + random_.below(05700))};
    if (is_vehicle) {
        identity.transponder = random_.one_in(3) ? Transponder::none : Transponder::mode_s;
        identity.callsign = fmt::format("CAR{}", 1 + random_.below(99));
        identity.length = random_.between(4, 12);
        identity.fleet = random_.pick(std::array{2U, 3U, 9U, 10U, 12U, 13U, 16U});
        return identity;
    }
    const bool has_old_transponder = last_serial_ % 11 == 0;
    identity.transponder = has_old_transponder ? Transponder::mode_a_c : Transponder::mode_s;
    const char* airline = random_.pick(std::array{"NMK", "QNA", "QSE", "QWT", "QZL"});
    identity.callsign = fmt::format("{}{}", airline, 10 + random_.below(1990));
    identity.length = random_.pick(std::array{27.0, 34.0, 38.0, 45.0, 64.0});
    return identity;
}

}  // namespace northmark::generate_detail
