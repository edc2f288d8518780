#include "harness/generate/moving/source_plans.hpp"

#include "harness/generate/moving/airport.hpp"

namespace northmark::generate_detail {
namespace {

constexpr double turn_seconds = static_cast<double>(ticks_per_turn) / ticks_per_second;

MessageLines with_source_and_time(MessageLines lines) {
    lines.insert(lines.end(),
                 {{Role::sac, Known::sac}, {Role::sic, Known::sic}, {Role::time, Known::time}});
    return lines;
}

/// What every sender of Cartesian tracks says.
MessageLines cartesian_track(MessageLines lines) {
    lines.insert(lines.end(), {
                                  {Role::track_number, Known::track},
                                  {Role::x, Known::x},
                                  {Role::y, Known::y},
                                  {Role::velocity_x, Known::velocity_x},
                                  {Role::velocity_y, Known::velocity_y},
                                  {"210/AX", Known::acceleration_x, accelerating},
                                  {"210/AY", Known::acceleration_y, accelerating},
                              });
    return with_source_and_time(std::move(lines));
}

MessageLines service_message(MessageKind kind, MessageLines lines = {}) {
    lines.push_back({Role::message_type, kind});
    return with_source_and_time(std::move(lines));
}

SourceSetup surface_sensor() {
    const MessageLines report = cartesian_track({
        {Role::message_type, MessageKind::target_report},
        {"020/TYP", 1.0, mode_s},
        {"020/TYP", 0.0, mode_a_c},
        {"020/TYP", 3.0, no_transponder},
        {"020/GBS", Known::is_on_ground, mode_s},
        {"020/TOT", 1.0, aircraft},
        {"020/TOT", 2.0, vehicle | mode_s},
        {Role::range, Known::range, no_transponder},
        {Role::azimuth, Known::azimuth, no_transponder},
        {Role::latitude, Known::latitude, mode_s | sometimes},
        {Role::longitude, Known::longitude, mode_s | sometimes},
        {Role::ground_speed, Known::speed},
        {Role::heading, Known::heading},
        {"170/STH", 1.0},
        {Role::track_end, Known::is_ending},
        {Role::mode_3a, Known::mode_3a, aircraft},
        {Role::address, Known::address, mode_s},
        {Role::callsign, Known::callsign, mode_s | sometimes},
        {Role::flight_level, Known::flight_level, airborne},
        {"091", Known::height, airborne},
        {"131", Known::amplitude, no_transponder},
        {"270/LENGTH", Known::length, no_transponder},
        {"270/ORIENTATION", Known::heading, no_transponder},
        {"270/WIDTH", Known::width, no_transponder},
        {"300", Known::fleet, vehicle | mode_s},
        {"500/DEVX", 1.5, sometimes},
        {"500/DEVY", 1.5, sometimes},
    });
    return {.source = {0, 1},
            .sight = Sight::surface,
            .noise = 2,
            .report = report,
            .services = {{ticks_per_second, service_message(MessageKind::update_cycle)},
                         {2 * ticks_per_second,
                          service_message(MessageKind::periodic_status, {{"550/NOGO", 0.0}})}}};
}

SourceSetup surface_tracker() {
    const MessageLines report = cartesian_track({
        {Role::message_type, MessageKind::target_report},
        {"015", 1.0},
        {Role::latitude, Known::latitude},
        {Role::longitude, Known::longitude},
        {Role::mode_3a, Known::mode_3a, aircraft},
        {Role::callsign, Known::callsign, mode_s},
        {Role::address, Known::address, mode_s},
        {"170/GBS", Known::is_on_ground},
        {Role::track_end, 1.0, ending},
        {"290/MUL", 0.5, aircraft},
        {"290/PSR", 0.25},
        {Role::flight_level, Known::flight_level, airborne},
        {"092", Known::height, airborne},
        {"215", Known::climb, airborne},
        {"270/LENGTH", Known::length, sometimes},
        {"390/CSN", Known::callsign, aircraft | sometimes},
        {"390/ADEP", "ZZZZ", aircraft | sometimes},
        {"300", Known::fleet, vehicle},
        {"500/APC/X", 1.0, sometimes},
        {"500/APC/Y", 1.0, sometimes},
    });
    return {.source = {0, 2}, .sight = Sight::surface, .noise = 1, .report = report};
}

SourceSetup passive_radar_configuration() {
    constexpr std::uint64_t period_seconds = 4;
    constexpr std::size_t transmitters = 2;
    constexpr std::size_t receivers = 3;
    MessageLines system = with_source_and_time({
        {Role::message_type, 1.0},
        {"015", 1.0},
        {Role::report_period, double{period_seconds}},
        {Role::latitude, airport_latitude},
        {Role::longitude, airport_longitude},
        {"405", 12.0},
    });
    MessageLines sites = with_source_and_time({{Role::message_type, 2.0}, {"015", 1.0}});
    const auto id = [](std::size_t index) { return static_cast<double>(index + 1); };
    for (std::size_t pair = 0; pair < transmitters * receivers; ++pair) {
        system.insert(system.end(), {{"300/PID", id(pair), 0, pair},
                                     {Role::paired_transmitter, id(pair / receivers), 0, pair},
                                     {Role::paired_receiver, id(pair % receivers), 0, pair}});
    }
    for (std::size_t site = 0; site < transmitters; ++site) {
        sites.insert(sites.end(), {{Role::transmitter_id, id(site), 0, site},
                                   {"410/LAT", airport_latitude + 0.2 * id(site), 0, site},
                                   {"410/LON", airport_longitude - 0.3 * id(site), 0, site},
                                   {"410/ALT", 180.0, 0, site},
                                   {"410/ATO", 50.0, 0, site}});
    }
    for (std::size_t site = 0; site < receivers; ++site) {
        sites.insert(sites.end(), {{Role::receiver_id, id(site), 0, site},
                                   {"420/LAT", airport_latitude - 0.05 * id(site), 0, site},
                                   {"420/LON", airport_longitude + 0.1 * id(site), 0, site},
                                   {"420/ALT", 25.0, 0, site}});
    }
    constexpr std::uint64_t ticks = period_seconds * ticks_per_second;
    return {.source = {0, 3}, .services = {{ticks, system}, {ticks, sites}}};
}

constexpr Source secondary_radar_source{1, 4};
constexpr Source mode_s_radar_source{1, 5};

SourceSetup secondary_radar() {
    const MessageLines report{
        {"020/TYP", 1.0, tracked},
        {Role::sac, Known::sac, opens_block},
        {Role::sic, Known::sic, opens_block},
        {"020/SSRPSR", 3.0},
        {"020/SSRPSR", 2.0, sometimes},
        {Role::track_number, Known::track, tracked},
        {Role::range, Known::range},
        {Role::azimuth, Known::azimuth},
        {Role::x, Known::x, tracked},
        {Role::y, Known::y, tracked},
        {Role::ground_speed, Known::speed, tracked},
        {Role::heading, Known::heading, tracked},
        {Role::mode_3a, Known::mode_3a},
        {Role::flight_level, Known::flight_level},
        {Role::time, Known::time},
        {"131", -70.0, untracked},
        {"170/RAD", 1.0, tracked},
        {Role::track_end, 1.0, tracked | ending},
        {"210", 7.0, tracked | sometimes},
    };
    return {secondary_radar_source, Sight::radar, ticks_per_turn, 40, report};
}

SourceSetup mode_s_radar() {
    const MessageLines report = with_source_and_time({
        {"020/TYP", 5.0, mode_s},
        {"020/TYP", 7.0, mode_s | sometimes},
        {"020/TYP", 2.0, mode_a_c},
        {Role::range, Known::range},
        {Role::azimuth, Known::azimuth},
        {Role::mode_3a, Known::mode_3a},
        {Role::flight_level, Known::flight_level},
        {"130/SRR", 2.0},
        {"130/SAM", -62.0},
        {"130/PAM", -80.0, mode_s | sometimes},
        {Role::address, Known::address, mode_s},
        {Role::callsign, Known::callsign, mode_s},
        // Register 1,7: the transponder serves the common registers.
        {Role::bds_data, "fa810300000000", mode_s | sometimes},
        {Role::bds_1, 1.0, mode_s | sometimes},
        {Role::bds_2, 7.0, mode_s | sometimes},
        {Role::track_number, Known::track},
        {Role::x, Known::x},
        {Role::y, Known::y},
        {Role::ground_speed, Known::speed},
        {Role::heading, Known::heading},
        {"170/RAD", 2.0},
        {Role::track_end, 1.0, ending},
        {"230/COM", 1.0, mode_s},
        {"230/ARC", 1.0, mode_s},
        {"230/AIC", 1.0, mode_s},
    });
    return {mode_s_radar_source, Sight::radar, ticks_per_turn, 25, report};
}

SourceSetup radar_service(Source source, MessageLines north_marker) {
    north_marker.push_back({Role::rotation_period, turn_seconds});
    return {.source = source,
            .services = {
                {ticks_per_turn, service_message(MessageKind::north_marker, north_marker)},
                {1, service_message(MessageKind::sector_crossing, {{Role::sector, Known::sector}})},
            }};
}

SourceSetup broadcast_station() {
    const MessageLines report = with_source_and_time({
        {"040/ATP", 0.0},
        {"040/GBS", Known::is_on_ground},
        {Role::track_number, Known::track},
        {"015", 1.0},
        {Role::latitude, Known::latitude},
        {Role::longitude, Known::longitude},
        {"131/LAT", Known::latitude},
        {"131/LON", Known::longitude},
        {"072", Known::time},
        {Role::address, Known::address},
        {"140", Known::height, airborne},
        {"090/NUCPNIC", 8.0},
        {"090/NACP", 9.0},
        {"090/PA", 7.0},
        {"210/LTT", 2.0},
        {"210/MDS", 1.0},
        {Role::mode_3a, Known::mode_3a, aircraft},
        {Role::flight_level, Known::flight_level, airborne},
        {"155/BVR", Known::climb, airborne},
        {Role::ground_speed, Known::speed},
        {Role::heading, Known::heading},
        {"077", Known::time},
        {Role::callsign, Known::callsign},
        {"020", 3.0, aircraft | sometimes},
        {"020", 21.0, vehicle | sometimes},
        {"132", -75.0, sometimes},
        {"295/FL", 0.4, airborne | sometimes},
    });
    return {.source = {1, 6}, .sight = Sight::broadcast, .noise = 5, .report = report};
}

SourceSetup system_tracker() {
    const MessageLines report = cartesian_track({
        {"015", 1.0},
        {Role::latitude, Known::latitude},
        {Role::longitude, Known::longitude},
        {Role::mode_3a, Known::mode_3a},
        {Role::address, Known::address, mode_s},
        {"380/ID", Known::callsign, mode_s},
        {"380/MHG", Known::heading, mode_s | sometimes},
        {"080/FPC", 1.0},
        {Role::track_end, Known::is_ending},
        {"290/SSR", 1.5},
        {"290/MDS", 1.5, mode_s},
        {"136", Known::flight_level},
        {"130", Known::height},
        {"220", Known::climb},
        {"390/CS", Known::callsign, sometimes},
        {"390/WTC", "M", sometimes},
        {"500/APC/X", 20.0, sometimes},
        {"500/APC/Y", 20.0, sometimes},
    });
    return {{1, 7}, Sight::sky, ticks_per_turn, 10, report};
}

}  // namespace

std::optional<SourceSetup> source_plan(Category category) {
    switch (number_of(category)) {
        case 1:
            return secondary_radar();
        case 2:
            return radar_service(secondary_radar_source, {});
        case 10:
            return surface_sensor();
        case 11:
            return surface_tracker();
        case 16:
            return passive_radar_configuration();
        case 21:
            return broadcast_station();
        case 34:
            return radar_service(mode_s_radar_source, {{"050/COM/NOGO", 0.0},
                                                       {"050/MDS/CHAB", 1.0},
                                                       {"120/HGT", 30.0},
                                                       {"120/LAT", airport_latitude},
                                                       {"120/LON", airport_longitude}});
        case 48:
            return mode_s_radar();
        case 62:
            return system_tracker();
        default:
            return std::nullopt;
    }
}

void place_source(SourceSetup& plan, const GeoPoint& origin) {
    if (plan.services.empty() || plan.sight != Sight::nothing) {
        return;
    }
    plan.services.front().lines.insert(plan.services.front().lines.end(),
                                       {{Role::latitude, origin.latitude},
                                        {Role::longitude, origin.longitude},
                                        {Role::site_latitude, origin.latitude},
                                        {Role::site_longitude, origin.longitude},
                                        {Role::site_height, origin.height}});
}

}  // namespace northmark::generate_detail
