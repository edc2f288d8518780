#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "harness/geodesy/frame.hpp"
#include "northmark/codec/identifiers.hpp"

namespace northmark {

/// What tells a target from others. Each part may be unknown.
struct TargetIdentity {
    using Callsign = std::array<char, 8>;

    std::uint32_t address = 0;  ///< 0 if unknown.
    std::optional<std::uint16_t> mode_3a;
    Callsign callsign{};  ///< Without blanks, padded with zeros.

    [[nodiscard]] bool has_callsign() const { return callsign.front() != 0; }
    [[nodiscard]] bool is_empty() const { return address == 0 && !mode_3a && !has_callsign(); }
    [[nodiscard]] bool shares_a_part_with(const TargetIdentity& other) const {
        return (address != 0 && address == other.address) ||
               (mode_3a && mode_3a == other.mode_3a) ||
               (has_callsign() && callsign == other.callsign);
    }
    /// Whether some part is known in both, and differs.
    [[nodiscard]] bool contradicts(const TargetIdentity& other) const {
        return (address != 0 && other.address != 0 && address != other.address) ||
               (mode_3a && other.mode_3a && mode_3a != other.mode_3a) ||
               (has_callsign() && other.has_callsign() && callsign != other.callsign);
    }
    /// Takes the parts that `newer` knows.
    void update(const TargetIdentity& newer) {
        address = newer.address != 0 ? newer.address : address;
        mode_3a = newer.mode_3a ? newer.mode_3a : mode_3a;
        callsign = newer.has_callsign() ? newer.callsign : callsign;
    }
    void set_callsign(std::string_view text);
};

/// "3C6444 DLH4AB", or "squawk 7000". Empty if nothing is known.
[[nodiscard]] std::string to_string(const TargetIdentity& identity);

/// What one report, or one row of a log, says of a target.
struct TargetReport {
    double time = 0;  ///< Seconds from the first midnight of its input, running on past the next.
    std::optional<GeoPoint> point;
    std::optional<EastNorth> velocity;
    TargetIdentity identity;
    Category category{};
    std::optional<Source> source;
    std::uint32_t sender = 0;            ///< The `source_key` of those two; 0 in a log.
    std::optional<std::uint64_t> track;  ///< The track number, or a hash of a log's id.
    bool ends_track = false;
    bool is_fixed = false;       ///< A test transponder.
    bool is_on_surface = false;  ///< Its category is that of a surface system.
};

/// A run of reports, about in order of time.
class TargetReports {
public:
    virtual ~TargetReports() = default;

    /// Null at the end. Valid until the next call. Throws `Error`.
    virtual const TargetReport* next() = 0;
    /// A log's id for the track of the last report. Empty in a recording.
    [[nodiscard]] virtual std::string last_id() const { return ""; }
    /// Whether it is likely to have every target that there was.
    [[nodiscard]] virtual bool seems_complete() const { return false; }
};

/// Turns times of day into seconds that run on across midnight.
class RunningTime {
public:
    [[nodiscard]] std::optional<double> last() const { return last_; }
    double place(double time_of_day);

private:
    std::optional<double> last_;
};

}  // namespace northmark
