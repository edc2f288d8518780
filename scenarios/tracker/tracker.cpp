#include "tracker.hpp"

#include <cmath>

namespace example {

namespace {

namespace nm = northmark;

enum Input : std::uint8_t {
    time_of_day,
    sensor_track,
    x,
    y,
    velocity_x,
    velocity_y,
    end,
    address,
    mode_3a,
    callsign
};

constexpr nm::Category plots{10};
constexpr double day = 86400;

std::vector<nm::Column> input_columns(const nm::Edition& edition) {
    std::vector<nm::Column> columns;
    for (const char* path : {"140", "161/TRK", "042/X", "042/Y", "202/VX", "202/VY", "170/TRE",
                             "220", "060/MODE3A", "245/CHR"}) {
        columns.push_back(nm::Column::of(edition, path));
    }
    return columns;
}

void move_on(Track& track, double seconds) {
    track.x += track.velocity_x * seconds;
    track.y += track.velocity_y * seconds;
    track.time = std::fmod(track.time + seconds, day);
}

}  // namespace

Tracker::Tracker()
    : input_(*catalog_.newest(plots), input_columns(*catalog_.newest(plots))),
      output_(*catalog_.newest(nm::Category{11})) {}

std::optional<Track> Tracker::update(const nm::Row& report) {
    constexpr double longest_silence = 10;
    constexpr double weight_of_report = 0.6;
    constexpr unsigned highest_number = 4000;
    if (!report[time_of_day] || !report[sensor_track] || !report[x] || !report[velocity_x]) {
        return std::nullopt;
    }
    Track& track = tracks_[report[sensor_track].count];
    const double elapsed = std::remainder(report[time_of_day].number() - track.time, day);
    if (track.updates == 0 || track.has_ended || std::abs(elapsed) > longest_silence) {
        track = {
            .time = report[time_of_day].number(), .x = report[x].number(), .y = report[y].number()};
    } else {
        track.velocity_x = (track.velocity_x + report[velocity_x].number()) / 2;
        track.velocity_y = (track.velocity_y + report[velocity_y].number()) / 2;
        move_on(track, elapsed);
        // After a silence, the prediction is worth little.
        const double weight = std::abs(elapsed) > 1.5 ? 1 : weight_of_report;
        track.x = std::lerp(track.x, report[x].number(), weight);
        track.y = std::lerp(track.y, report[y].number(), weight);
    }
    track.velocity_x = report[velocity_x].number();
    track.velocity_y = report[velocity_y].number();
    track.has_ended = report[end].count != 0;
    track.address = report[address] ? report[address].number() : track.address;
    if (const auto code = report.value(mode_3a)) {
        track.mode_3a = code->text();
    }
    if (const auto text = report.value(callsign)) {
        track.callsign = text->text();
    }
    if (++track.updates == 1) {
        return std::nullopt;
    }
    if (track.number == 0) {
        track.number = last_number_ = last_number_ % highest_number + 1;
    }
    // A track is sent for a moment a little ahead, when a display will show it.
    Track shown = track;
    move_on(shown, 1.0 / 32);
    return shown;
}

std::vector<Track> Tracker::update(nm::Bytes datagram) {
    std::vector<Track> updated;
    nm::BlockReader blocks(datagram);
    while (const auto block = blocks.next()) {
        if (block->category() == plots) {
            input_.for_each_row(*block, [&](const nm::Row& report) {
                if (const auto track = update(report)) {
                    updated.push_back(*track);
                }
            });
        }
    }
    return updated;
}

nm::Buffer Tracker::encode(const std::vector<Track>& tracks) {
    nm::Buffer datagram;
    for (const Track& track : tracks) {
        output_.clear();
        output_.set("010/SAC", 0)
            .set("010/SIC", 2)
            .set("000", 1)
            .set("140", track.time)
            .set("161/FTN", track.number);
        output_.set("042/X", track.x)
            .set("042/Y", track.y)
            .set("202/VX", track.velocity_x)
            .set("202/VY", track.velocity_y);
        if (track.has_ended) {
            output_.set("170/TSE", 1);
        }
        if (track.address) {
            output_.set("380/ADR", *track.address);
        }
        if (track.mode_3a) {
            output_.set("060/MOD3A", *track.mode_3a);
        }
        if (track.callsign) {
            output_.set("245/TID", *track.callsign);
        }
        // One with a value that does not fit is not appended.
        static_cast<void>(output_.append_block_to(datagram));
    }
    return datagram;
}

}  // namespace example
