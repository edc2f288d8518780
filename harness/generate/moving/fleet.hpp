#pragma once

#include <string>
#include <vector>

#include "harness/generate/detail/random_numbers.hpp"
#include "harness/generate/moving/route.hpp"

namespace northmark::generate_detail {

enum class Transponder : std::uint8_t { none, mode_a_c, mode_s };

/// What stays the same while a target exists.
struct Identity {
    std::uint32_t serial = 0;  ///< No other target has had it.
    bool is_vehicle = false;
    Transponder transponder = Transponder::mode_s;
    std::uint32_t address = 0;
    std::uint32_t mode_3a = 0;
    std::string callsign;
    double length = 0;   ///< In metres.
    unsigned fleet = 0;  ///< Of a vehicle, as I010/300 codes it.
};

struct Target {
    Identity identity;
    Motion motion;
};

/// Which places the sensors watch, and so where targets are needed.
struct Scenery {
    bool has_surface = false;
    bool has_sky = false;
    bool has_encounters = false;
};

/// A fixed number of targets. Each starts somewhere along its route, and at its end gives its place
/// to a new one.
class Fleet {
public:
    Fleet(std::size_t size, Scenery scenery, std::uint64_t seed);

    [[nodiscard]] std::size_t size() const { return members_.size(); }
    /// `time` is in seconds from the start, and never goes back.
    [[nodiscard]] const Target& at(std::size_t place, double time);

private:
    struct Member {
        Target target;
        Route route;
        double start = 0;
    };

    [[nodiscard]] bool is_in_encounter(std::size_t place) const;
    Member launch(std::size_t place, double time);
    Identity new_identity(bool is_vehicle);

    Scenery scenery_;
    RandomNumbers random_;
    std::uint32_t last_serial_ = 0;
    std::vector<Member> members_;
};

}  // namespace northmark::generate_detail
