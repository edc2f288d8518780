#pragma once

#include <variant>

#include "harness/check/profile/profile.hpp"
#include "harness/compare/decoders/comparison.hpp"
#include "harness/compare/diff/compare_options.hpp"
#include "harness/records/selection/selection.hpp"
#include "harness/scenario/model/channel.hpp"
#include "harness/scenario/model/timed_packet.hpp"

namespace northmark::scenarios {

/// Both are inclusive.
struct Bounds {
    std::optional<double> min;
    std::optional<double> max;

    [[nodiscard]] bool contain(double number) const {
        return (!min || number >= *min) && (!max || number <= *max);
    }
    [[nodiscard]] bool ask_for_absence() const { return min == 0.0 || max == 0.0; }
};

/// A field of the input, and the field of the output that stands for it.
struct FieldPair {
    FieldPath input;
    FieldPath output;
};

/// How to find the input that an output record came of.
struct Origin {
    ChannelIndex channel = 0;
    Selection selection;
    std::vector<FieldPair> key;  ///< Without one, records pair when their octets are equal.
};

struct Conforms {
    Profile profile;
    bool strict = false;
    std::optional<double> min_coverage;  ///< A percentage.
    std::uint64_t max_findings = 10;
};

struct Count {
    Bounds records;
};

struct Rate {
    Bounds records_per_second;
    std::optional<Duration> each;  ///< In each interval of this length, and not only on average.
};

struct Appears {};

struct Never {};

struct InOrder {
    std::vector<Expression> steps;
};

struct Ascending {
    FieldPath field;
    std::vector<FieldPath> per;
};

struct FieldCondition {
    FieldPath path;
    std::optional<std::string> text;
    std::optional<double> near;
    double tolerance = 0;
    Bounds bounds;
};

struct Values {
    std::vector<FieldCondition> conditions;
};

struct Period {
    Duration every{0};
    Duration tolerance{0};
    std::vector<FieldPath> per;
};

struct Latency {
    Origin origin;
    std::optional<Duration> p50;
    std::optional<Duration> p90;
    std::optional<Duration> p99;
    std::optional<Duration> max;
};

struct Loss {
    Origin origin;
    std::uint64_t most_records = 0;
    double largest_share = 0;
};

struct Carries {
    Origin origin;
    std::vector<FieldPair> fields;
    std::vector<FieldTolerance> tolerances;  ///< By the output's path.
};

struct SameAs {
    Origin origin;
    CompareOptions options;
};

struct Golden {
    std::string path;
    CompareOptions options;
};

struct Decodes {
    ChannelIndex input = 0;
    DecoderOptions options;
};

struct Alive {};

struct Recovers {
    std::vector<Duration> after;
    Duration within{0};
};

struct ExitsWith {
    int status = 0;
};

struct PeakMemory {
    std::uint64_t most_bytes = 0;
};

using ExpectationKind =
    std::variant<Alive, Conforms, Count, Rate, Appears, Never, InOrder, Ascending, Values, Period,
                 Latency, Loss, Carries, SameAs, Golden, Decodes, Recovers, ExitsWith, PeakMemory>;

struct Expectation {
    std::string description;
    YamlPlace place;
    std::optional<ChannelIndex> channel;  ///< Absent for what is about the process alone.
    Selection selection;
    Window window;
    ExpectationKind kind;

    template <typename Kind>
    [[nodiscard]] const Kind* as() const {
        return std::get_if<Kind>(&kind);
    }

    /// The sending channel that it holds the output against.
    [[nodiscard]] std::optional<ChannelIndex> input_channel() const;
    /// Whether it cannot hold unless something arrives on its channel.
    [[nodiscard]] bool needs_output() const;
    /// The scenario time up to which the harness must listen before this can be checked.
    [[nodiscard]] Duration deadline(Duration input_end) const;
};

}  // namespace northmark::scenarios
