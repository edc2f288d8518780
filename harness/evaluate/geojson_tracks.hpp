#pragma once

#include "harness/evaluate/target_report.hpp"
#include "harness/support/output_file.hpp"

namespace northmark {

/// Writes a FeatureCollection: a line for each track, and a point for each report that is alone. A
/// long track comes as several lines. Returns the number of positions.
std::uint64_t write_geojson_tracks(TargetReports& reports, OutputFile& out);

}  // namespace northmark
