#pragma once

#include "harness/check/stream_rules/detail/live_table.hpp"
#include "harness/check/stream_rules/detail/timing.hpp"
#include "harness/check/stream_rules/detail/velocity_scale.hpp"

namespace northmark::stream_detail {

/// One source's tracks: stream.track-after-end, stream.address-shared, stream.position-jump and
/// stream.velocity-scale.
class SourceTracks {
public:
    SourceTracks(const Edition& edition, const StreamThresholds& thresholds);

    /// For a target report.
    void take(const RecordFacts& facts, const Moment& moment, RuleContext& context);
    void release(RuleContext& context);

private:
    struct Fix {
        double time = 0;
        TargetPosition position;
    };
    struct Track {
        std::uint32_t key = 0;
        std::uint32_t address = 0;
        double time = 0;
        Fix last;
        Fix anchor;  ///< From where its motion is measured.
        bool has_ended = false;
    };
    struct Address {
        std::uint32_t key = 0;
        std::uint32_t track_key = 0;  ///< Of the live track that used it last, or 0.
        double time = 0;
        bool is_reported = false;
    };

    Track& follow(const RecordFacts& facts, double now, RuleContext& context);
    void check_address(const Track& track, const RecordFacts& facts, double now,
                       RuleContext& context);
    void check_position(Track& track, const RecordFacts& facts, double now,
                        RuleContext& context) const;
    void compare_motion(Track& track, const RecordFacts& facts, double now,
                        const RuleContext& context);

    double max_speed_;
    LiveTable<Track> tracks_;
    LiveTable<Address> addresses_;
    VelocityScale velocity_;
};

}  // namespace northmark::stream_detail
