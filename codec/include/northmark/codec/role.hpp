#pragma once

#include <cstddef>
#include <cstdint>

namespace northmark {

/// What a field means to code that knows no category. Several fields may share a role; a record's
/// value for it is that of the first one present, in the order of the definition.
enum class Role : std::uint8_t {
    none,
    sac,
    sic,
    message_type,
    time,           ///< The time of day that the record is about. Wraps early if its bits run out.
    other_time,     ///< Any further time of day: limited and restamped like `time`.
    time_fraction,  ///< The fraction of a second that refines a time of day, as in I021/074.
    track_number,
    track_end,  ///< 1 in the last report of a track.
    address,    ///< The 24-bit aircraft address.
    callsign,
    mode_3a,
    mode_c_gray,  ///< Twelve pulses, C1 A1 C2 A2 C4 A4 B1 D1 B2 D2 B4 D4.
    flight_level,
    x,
    y,
    latitude,
    longitude,
    range,
    azimuth,
    velocity_x,
    velocity_y,
    ground_speed,
    heading,
    sector,           ///< The azimuth of a sector crossing.
    rotation_period,  ///< Of the antenna.
    report_period,    ///< How often the source says that this message repeats.
    transmitter_id,
    receiver_id,
    paired_transmitter,  ///< Refers to a `transmitter_id`.
    paired_receiver,     ///< Refers to a `receiver_id`.
    bds_data,            ///< 56 bits of a register whose number is in `bds_1` and `bds_2`.
    bds_1,
    bds_2,
    field_monitor,  ///< 1 in a report of a fixed test transponder.
    site_latitude,  ///< Of the origin of the source's local co-ordinates, as are the next two.
    site_longitude,
    site_height,
};

inline constexpr std::size_t role_count = static_cast<std::size_t>(Role::site_height) + 1;

/// What a code of the `message_type` field announces.
enum class MessageKind : std::uint8_t {
    other,
    target_report,
    north_marker,
    sector_crossing,
    update_cycle,
    periodic_status,
    configuration,
};

}  // namespace northmark
