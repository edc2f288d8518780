#pragma once

#include <map>
#include <optional>
#include <string>

#include "northmark/codec/catalog.hpp"
#include "northmark/codec/columns.hpp"
#include "northmark/codec/record_builder.hpp"

namespace example {

/// Metres, seconds of the day, and metres a second.
struct Track {
    unsigned number = 0;
    double time = 0;
    double x = 0;
    double y = 0;
    double velocity_x = 0;
    double velocity_y = 0;
    unsigned updates = 0;
    bool has_ended = false;
    std::optional<double> address;
    std::optional<std::string> mode_3a;
    std::optional<std::string> callsign;
};

/// Smooths CAT010 target reports into tracks with numbers of its own, and writes those as CAT011.
/// It follows the sensor's track numbers, and starts a track with the second report.
class Tracker {
public:
    Tracker();

    /// The tracks that the datagram has updated.
    [[nodiscard]] std::vector<Track> update(northmark::Bytes datagram);
    /// A block for each.
    [[nodiscard]] northmark::Buffer encode(const std::vector<Track>& tracks);

private:
    std::optional<Track> update(const northmark::Row& report);

    northmark::Catalog catalog_;
    northmark::ColumnReader input_;
    northmark::RecordBuilder output_;
    std::map<std::int64_t, Track> tracks_;  ///< By the sensor's number, of which there are 4,096.
    unsigned last_number_ = 0;
};

}  // namespace example
