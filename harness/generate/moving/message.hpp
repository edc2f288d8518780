#pragma once

#include <array>
#include <string_view>
#include <variant>
#include <vector>

#include "northmark/codec/record_builder.hpp"

namespace northmark::generate_detail {

/// What a sender knows when it writes a record. Metres, seconds and degrees.
enum class Known : std::uint8_t {
    sac,
    sic,
    time,
    sector,
    track,
    is_ending,
    address,
    mode_3a,
    callsign,
    x,
    y,
    latitude,
    longitude,
    range,
    azimuth,
    velocity_x,
    velocity_y,
    speed,
    heading,
    acceleration_x,
    acceleration_y,
    height,
    flight_level,
    climb,
    is_on_ground,
    length,
    width,
    fleet,
    amplitude,
};

/// What a line of a message may ask of the target and the moment.
enum Trait : std::uint16_t {
    aircraft = 1U << 0,
    vehicle = 1U << 1,
    mode_s = 1U << 2,
    mode_a_c = 1U << 3,
    no_transponder = 1U << 4,
    airborne = 1U << 5,
    accelerating = 1U << 6,
    ending = 1U << 7,
    sometimes = 1U << 8,  ///< One report in four.
    opens_block = 1U << 9,
    tracked = 1U << 10,
    untracked = 1U << 11,
};

class Knowledge {
public:
    double& operator[](Known what) { return values_[static_cast<std::size_t>(what)]; }
    double operator[](Known what) const { return values_[static_cast<std::size_t>(what)]; }

    std::string_view callsign;
    unsigned traits = 0;

private:
    std::array<double, static_cast<std::size_t>(Known::amplitude) + 1> values_{};
};

/// One field of a message. A line for a field that the edition lacks is passed over.
struct MessageLine {
    std::variant<Role, const char*> field;  ///< The first with that role, or a path.
    std::variant<Known, double, MessageKind, const char*> value;
    unsigned when = 0;  ///< Traits, all of which it needs.
    std::size_t repetition = 0;
};

using MessageLines = std::vector<MessageLine>;

/// Lines with their fields looked up in one edition.
class Message {
public:
    Message(const Edition& edition, const MessageLines& lines);

    /// Appends a record. Values past a field's limits are held at the limit.
    void write(const Knowledge& knowledge, Buffer& out);

private:
    struct Entry {
        MessageLine line;
        const Field* field = nullptr;
        double counts_per_unit = 1;
        bool wraps = false;
    };

    void set_number(const Entry& entry, double number);

    std::vector<Entry> entries_;
    RecordBuilder builder_;
};

}  // namespace northmark::generate_detail
