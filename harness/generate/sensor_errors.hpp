#pragma once

#include <optional>
#include <string_view>

#include "harness/geodesy/frame.hpp"
#include "northmark/codec/identifiers.hpp"

namespace northmark {

/// What a simulated sensor gets wrong.
struct SensorErrors {
    std::optional<Source> source;  ///< Absent for all.
    /// The standard deviation on each axis, in metres. It takes the place of the sensor's usual
    /// noise.
    std::optional<double> noise;
    EastNorth bias;
    double missed = 0;       ///< The share of reports.
    double false_plots = 0;  ///< In a second.
};

/// Reads "noise=5m,bias-east=3m,miss=5%", perhaps after "0/1:". Throws `Error`.
[[nodiscard]] SensorErrors parse_sensor_errors(std::string_view text);

}  // namespace northmark
