#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "harness/values/text_buffer.hpp"
#include "northmark/codec/record.hpp"

// What transponder replies mean, after ICAO Annex 10 volume IV and Doc 9871.
namespace northmark {

/// A register's number, 0x40 for 4,0, and its 56 bits.
struct BdsRegister {
    std::uint8_t number = 0;
    std::uint64_t bits = 0;
};

/// Finds the registers among the values of a record, which it takes in their order.
class BdsFinder {
public:
    [[nodiscard]] static bool looks_at(const Field& element);
    /// The register that this value completes, if any.
    [[nodiscard]] std::optional<BdsRegister> take(const Value& value);

private:
    BdsRegister begun_;
};

/// The names of what the registers 2,0, 4,0, 5,0 and 6,0 hold, as JSON keys and CSV columns.
inline constexpr auto mode_s_names = std::to_array<std::string_view>(
    {"selected_altitude_ft", "fms_altitude_ft", "pressure_setting_hpa", "roll_deg",
     "true_track_deg", "ground_speed_kt", "track_rate_deg_s", "true_airspeed_kt",
     "magnetic_heading_deg", "indicated_airspeed_kt", "mach", "barometric_rate_ft_min",
     "inertial_rate_ft_min", "vnav", "altitude_hold", "approach", "bds_callsign"});

/// What a record's registers say. Of one that comes twice, the later counts.
struct ModeSValues {
    /// By `mode_s_names`, of which the callsign is the last. Absent where its status bit is not
    /// set.
    std::array<std::optional<double>, mode_s_names.size() - 1> numbers;
    std::optional<std::string> callsign;
};

[[nodiscard]] ModeSValues mode_s_values(const Record& record);

/// Puts registers into words, and remembers those of each value that it has met.
class BdsDescriber {
public:
    /// The values of register 2,0, 4,0, 5,0 or 6,0; empty for any other. Valid until the next call.
    [[nodiscard]] std::string_view describe(BdsRegister given);

private:
    std::array<std::vector<std::string>, mode_s_names.size()> phrases_;  ///< By value and count.
    TextBuffer text_;
};

/// The altitude in feet of a Gray-coded Mode C reply, C1 A1 C2 A2 C4 A4 B1 D1 B2 D2 B4 D4 from the
/// top bit down. Empty for a pattern that stands for no altitude.
[[nodiscard]] std::optional<int> mode_c_feet(std::uint64_t pulses);

}  // namespace northmark
