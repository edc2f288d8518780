#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace northmark {

/// What the stream rules tolerate. Times are in seconds, lengths in metres.
struct StreamThresholds {
    double time_order = 2;
    double duplicate_window = 2;
    double latency = 5;
    double gap = 10;
    double busy_rate = 3;
    double period_factor = 1.5;
    double track_reuse = 5;
    double track_timeout = 15;
    double max_speed = 1000;
    double surface_speed = 200;
    double position_noise = 300;
    double velocity_factor = 1.5;
    double velocity_samples = 50;
    double max_sources = 1024;
    double max_tracks = 200'000;

    /// Takes a name such as "time-order" and a value such as "500ms". Throws `Error` for an
    /// unknown name, with the nearest valid one, and for a value that does not suit it.
    void set(std::string_view name, std::string_view value);
};

struct ThresholdInfo {
    std::string_view name;
    std::string default_value;  ///< As `StreamThresholds::set` takes it.
    std::string_view meaning;
};

[[nodiscard]] std::vector<ThresholdInfo> stream_thresholds();

}  // namespace northmark
