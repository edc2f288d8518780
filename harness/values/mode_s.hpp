#pragma once

#include <cstdint>
#include <optional>
#include <string>

// What transponder replies mean, after ICAO Annex 10 volume IV and Doc 9871.
namespace northmark {

/// The values in a register's 56 bits, for 2,0, 4,0, 5,0 and 6,0; empty for any other.
/// `number` is 0x40 for register 4,0.
[[nodiscard]] std::string describe_bds(std::uint8_t number, std::uint64_t bits);

/// The altitude in feet of a Gray-coded Mode C reply, C1 A1 C2 A2 C4 A4 B1 D1 B2 D2 B4 D4 from the
/// top bit down. Empty for a pattern that stands for no altitude.
[[nodiscard]] std::optional<int> mode_c_feet(std::uint64_t pulses);

}  // namespace northmark
