#include "harness/evaluate/report_reader.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "harness/records/source_key.hpp"
#include "harness/records/units.hpp"
#include "harness/support/error.hpp"
#include "reports/model/wording.hpp"

namespace northmark {

namespace {

// The further columns.
constexpr std::size_t code_not_validated = RoleColumns::first_further;
constexpr std::size_t code_garbled = RoleColumns::first_further + 1;

/// The flag of that name beside the Mode 3/A code.
Column beside_mode_3a(const Edition& edition, std::string_view name) {
    const auto codes = edition.fields_with(Role::mode_3a);
    const Field* flag = codes.empty() || codes.front()->parent == nullptr
                            ? nullptr
                            : codes.front()->parent->find_part(name);
    return flag != nullptr ? Column{{flag}} : Column{};
}

std::optional<GeoPoint> point_in(const Row& row, Role latitude_role, Role longitude_role) {
    const Cell latitude = cell_of(row, latitude_role);
    const Cell longitude = cell_of(row, longitude_role);
    if (!latitude || !longitude) {
        return std::nullopt;
    }
    // An impossible position stays a wrong one, and is not left out.
    return GeoPoint{std::clamp(latitude.number(), -90.0, 90.0),
                    std::remainder(longitude.number(), 360)};
}

TargetIdentity identity_in(const Row& row) {
    TargetIdentity identity{.address =
                                static_cast<std::uint32_t>(cell_of(row, Role::address).count)};
    if (const Cell code = cell_of(row, Role::mode_3a);
        code && row[code_not_validated].count == 0 && row[code_garbled].count == 0) {
        identity.mode_3a = static_cast<std::uint16_t>(code.count);
    }
    if (const auto callsign = row.value(static_cast<std::size_t>(Role::callsign))) {
        identity.set_callsign(callsign->text());
    }
    return identity;
}

std::optional<EastNorth> velocity_in(const Row& row) {
    if (const Cell east = cell_of(row, Role::velocity_x), north = cell_of(row, Role::velocity_y);
        east && north) {
        return EastNorth{east.scaled(), north.scaled()};
    }
    if (const Cell speed = cell_of(row, Role::ground_speed), heading = cell_of(row, Role::heading);
        speed && heading) {
        const double angle = heading.number() * radians_per_degree;
        return EastNorth{std::sin(angle), std::cos(angle)} * speed.scaled();
    }
    return std::nullopt;
}

}  // namespace

ReportReader::ReportReader(const Origins& origins, bool needs_origins) {
    for (const auto& [source, origin] : origins) {
        frames_.emplace(source, SourceFrame{LocalFrame(origin), true});
    }
    if (!needs_origins) {
        nominal_frame_.emplace(GeoPoint{});
    }
}

RoleColumns& ReportReader::columns_for(const Edition& edition) {
    const auto found = columns_.find(&edition);
    return found != columns_.end() ? found->second
                                   : columns_
                                         .try_emplace(&edition, edition,
                                                      std::vector{beside_mode_3a(edition, "V"),
                                                                  beside_mode_3a(edition, "G")})
                                         .first->second;
}

void ReportReader::take_origin(const Row& row) {
    auto origin = point_in(row, Role::site_latitude, Role::site_longitude);
    origin = origin ? origin : point_in(row, Role::latitude, Role::longitude);
    if (const auto source = row.source(); origin && source && !frames_.contains(*source)) {
        const Cell height = cell_of(row, Role::site_height);
        origin->height = height ? height.scaled() : 0;
        frames_.emplace(*source, SourceFrame{LocalFrame(*origin)});
    }
}

std::optional<double> ReportReader::time_of(const Row& row, std::optional<CaptureTime> captured) {
    const Cell stamp = cell_of(row, Role::time);
    if (stamp && reach_of(stamp) >= seconds_per_day - 1) {
        return clock_.place(stamp.scaled());
    }
    // A short time is completed from the capture, or from the records around it.
    const std::optional<double> near =
        captured ? clock_.place(seconds_of_day(*captured)) : clock_.last();
    if (!stamp || !near) {
        return captured ? near : std::nullopt;
    }
    const double period = reach_of(stamp) + stamp.place->scale;
    const double midnight = std::floor(*near / seconds_per_day) * seconds_per_day;
    // The count begins anew at each midnight.
    double nearest = midnight + stamp.scaled();
    for (const double start : {midnight - seconds_per_day, midnight, midnight + seconds_per_day}) {
        const double most_wraps = std::floor((seconds_per_day - stamp.scaled()) / period);
        const double time =
            start + stamp.scaled() +
            period *
                std::clamp(std::round((*near - start - stamp.scaled()) / period), 0.0, most_wraps);
        nearest = std::abs(time - *near) < std::abs(nearest - *near) ? time : nearest;
    }
    return nearest;
}

std::optional<GeoPoint> ReportReader::point_of(const Row& row, Category category,
                                               bool is_on_surface) {
    const auto source = row.source();
    const auto known = source ? frames_.find(*source) : frames_.end();
    const Cell x = cell_of(row, Role::x);
    const Cell y = cell_of(row, Role::y);
    const Cell range = cell_of(row, Role::range);
    const Cell azimuth = cell_of(row, Role::azimuth);
    const bool is_cartesian = x && y && (is_on_surface || !range || !azimuth);
    // Far from its origin, a tracker's X and Y are in a projection that the data does not name.
    const bool prefers_local =
        is_on_surface && is_cartesian && known != frames_.end() && known->second.is_given;
    if (const auto point =
            prefers_local ? std::nullopt : point_in(row, Role::latitude, Role::longitude);
        point || !(is_cartesian || (range && azimuth))) {
        return point;
    }
    if (known == frames_.end() && !nominal_frame_) {
        const std::string name = source ? to_string(*source) : "SAC/SIC";
        throw Error(
            fmt::format("{} from {} has local positions, and no origin: give --origin "
                        "{}=LATITUDE,LONGITUDE, or 'origins' in the profile",
                        to_string(category), source ? name : "a source without SAC/SIC", name));
    }
    const LocalFrame& frame = known != frames_.end() ? known->second.frame : *nominal_frame_;
    if (is_cartesian) {
        return frame.point_at(EastNorth{x.scaled(), y.scaled()});
    }
    const Cell level = is_on_surface ? Cell{} : cell_of(row, Role::flight_level);
    return frame.point_at(
        PolarPosition{range.scaled(), azimuth.number()},
        level ? std::optional(level.number() *
                              unit_factor(level.field().structure->unit, "m").value_or(1))
              : std::nullopt);
}

void ReportReader::take(const RoleColumns& columns, const Row& row,
                        std::optional<CaptureTime> captured, std::vector<TargetReport>& reports) {
    const auto time = time_of(row, captured);
    const Edition& edition = columns.edition();
    if (columns.kind_of(cell_of(row, Role::message_type)) != MessageKind::target_report) {
        take_origin(row);
        return;
    }
    const Cell track = cell_of(row, Role::track_number);
    TargetReport report{
        .time = time.value_or(0),
        .velocity = velocity_in(row),
        .identity = identity_in(row),
        .category = edition.category(),
        .source = row.source(),
        .sender = source_key(edition.category(), row.source()),
        .track = track ? std::optional(static_cast<std::uint64_t>(track.count)) : std::nullopt,
        .ends_track = cell_of(row, Role::track_end).count != 0,
        .is_fixed = cell_of(row, Role::field_monitor).count != 0,
        .is_on_surface = columns.is_of_surface()};
    report.point = point_of(row, edition.category(), report.is_on_surface);
    if (!report.point && !report.track && report.identity.is_empty()) {
        return;
    }
    if (time) {
        reports.push_back(report);
    } else {
        ++without_time_;
    }
}

void ReportReader::read(const Packet& packet, Editions& editions,
                        std::vector<TargetReport>& reports) {
    BlockReader blocks(packet.payload);
    while (const auto block = blocks.next()) {
        const Edition* edition = editions.of(*block);
        RoleColumns* columns = edition != nullptr ? &columns_for(*edition) : nullptr;
        if (columns == nullptr || columns->reader().for_each_row(*block, [&](const Row& row) {
                take(*columns, row, packet.time, reports);
            })) {
            ++undecodable_blocks_;
        }
    }
    undecodable_blocks_ += blocks.rest().empty() ? 0U : 1U;
}

void ReportReader::read(const Record& record, std::optional<CaptureTime> captured,
                        std::vector<TargetReport>& reports) {
    RoleColumns& columns = columns_for(record.edition());
    take(columns, columns.reader().row_of(record), captured, reports);
}

void ReportReader::learn_origins(const Packet& packet, Editions& editions) {
    BlockReader blocks(packet.payload);
    while (const auto block = blocks.next()) {
        if (const Edition* edition = editions.of(*block)) {
            RoleColumns& columns = columns_for(*edition);
            columns.reader().for_each_row(*block, [&](const Row& row) {
                if (columns.kind_of(cell_of(row, Role::message_type)) !=
                    MessageKind::target_report) {
                    take_origin(row);
                }
            });
        }
    }
}

std::vector<std::string> ReportReader::notes(std::string_view whose) const {
    std::vector<std::string> notes;
    if (undecodable_blocks_ != 0) {
        notes.push_back(fmt::format("Left out of the {}: {} that could not be decoded in full",
                                    whose, counted(undecodable_blocks_, "block")));
    }
    if (without_time_ != 0) {
        notes.push_back(fmt::format("Left out of the {}: {} without a whole time of day", whose,
                                    counted(without_time_, "report")));
    }
    return notes;
}

const TargetReport* RecordedReports::next() {
    while (given_ == reports_.size()) {
        const Packet* packet = has_ended_ ? nullptr : packets_.next();
        if (packet == nullptr) {
            has_ended_ = true;
            return nullptr;
        }
        reports_.clear();
        given_ = 0;
        reader_.read(*packet, editions_, reports_);
    }
    return &reports_[given_++];
}

}  // namespace northmark
