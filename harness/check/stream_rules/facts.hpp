#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include "harness/records/role_columns.hpp"
#include "harness/records/source_key.hpp"
#include "northmark/codec/record.hpp"
#include "northmark/codec/requirement.hpp"

namespace northmark {

enum class Coordinates : std::uint8_t { none, cartesian, polar, geodetic };

/// x and y in metres; range in metres and azimuth in degrees; or longitude and latitude.
struct TargetPosition {
    float first = 0;
    float second = 0;
    Coordinates coordinates = Coordinates::none;
};

/// What the stream rules need of one record, found by role. It borrows the octets of the record's
/// block, which must live until the facts have been checked.
struct RecordFacts {
    enum Flag : std::uint16_t {
        has_source = 1U << 0,
        has_time = 1U << 1,
        has_short_time = 1U << 2,  ///< `time` wraps before midnight, as I001/141 does.
        has_track = 1U << 3,
        has_address = 1U << 4,
        has_velocity = 1U << 5,
        ends_track = 1U << 6,
    };

    const Edition* edition = nullptr;
    Bytes octets;
    std::uint64_t offset = 0;       ///< As `Record::offset`.
    std::uint64_t fingerprint = 0;  ///< Of `octets`.
    double time = 0;                ///< Seconds since midnight, or since the last wrap.
    /// How much later the record's latest time of day is: ADS-B sends a position when it is
    /// seconds old, and says both times.
    float sent_after = 0;
    /// Of a target: Cartesian if the record has that, else geodetic, else polar.
    TargetPosition position;
    float velocity_x = 0;  ///< Metres a second, as are the next two.
    float velocity_y = 0;
    float ground_speed = 0;  ///< 0 unless the record has both velocities.
    std::uint32_t track = 0;
    std::uint32_t address = 0;
    std::uint16_t stream_applied = 0;  ///< These two are as in `RuleOutcomes`.
    std::uint16_t stream_holding = 0;
    std::uint16_t flags = 0;
    Source source;
    Category category{};
    MessageKind kind = MessageKind::other;
    std::uint8_t message_type = 0;  ///< The code that `kind` comes from, if the category has any.

    [[nodiscard]] bool has(Flag flag) const { return (flags & flag) != 0; }
    /// Takes the source of the record before, if it has none of its own.
    void inherit(std::optional<Source> earlier) {
        if (earlier && !has(has_source)) {
            source = *earlier;
            flags |= has_source;
        }
    }
    [[nodiscard]] std::uint32_t sender_key() const {
        return source_key(category, has(has_source) ? std::optional(source) : std::nullopt);
    }
};

/// The columns of one edition that hold facts.
[[nodiscard]] RoleColumns fact_columns(const Edition& edition);

/// Where the records of one layout and one message type keep their facts.
class FactPlaces {
public:
    /// `sample` is a row of `columns`.
    FactPlaces(const RoleColumns& columns, const Row& sample, const RuleOutcomes& outcomes = {});

    /// Those that all these records have. `read` takes a copy of them.
    [[nodiscard]] const RecordFacts& common() const { return common_; }

    /// Empty if the record has none of its own. `words` is as in `Row`.
    [[nodiscard]] std::optional<Source> source_in(const std::byte* words) const {
        if (!common_.has(RecordFacts::has_source)) {
            return std::nullopt;
        }
        return Source{static_cast<std::uint8_t>(sac_.count_in(words)),
                      static_cast<std::uint8_t>(sic_.count_in(words))};
    }

    /// `facts` has its `octets`. An inherited source is left to the caller.
    void read(const std::byte* words, RecordFacts& facts) const;

private:
    /// Of a position.
    struct Pair {
        ColumnPlace first;
        ColumnPlace second;
        Coordinates coordinates = Coordinates::none;
    };

    void read_time(const std::byte* words, RecordFacts& facts) const;
    void read_target(const std::byte* words, RecordFacts& facts) const;

    RecordFacts common_;
    ColumnPlace sac_;
    ColumnPlace sic_;
    ColumnPlace time_;
    std::uint16_t time_flags_ = 0;
    std::vector<ColumnPlace> later_times_;
    ColumnPlace track_;
    ColumnPlace address_;
    ColumnPlace track_end_;
    Pair position_;
    Pair polar_;  ///< For when a latitude or longitude is outside its limits.
    ColumnPlace velocity_x_;
    ColumnPlace velocity_y_;
    ColumnPlace ground_speed_;
};

/// Of a row of `columns`, whose block lies at `block_offset`.
[[nodiscard]] RecordFacts facts_of(const RoleColumns& columns, const Row& row,
                                   std::uint64_t block_offset, const RuleOutcomes& outcomes = {});

/// Takes the facts from records of any edition. Each thread needs its own.
class FactReader {
public:
    [[nodiscard]] RecordFacts read(const Record& record);

private:
    std::map<const Edition*, RoleColumns> columns_;
};

}  // namespace northmark
