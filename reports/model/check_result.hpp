#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "reports/model/finding.hpp"
#include "reports/model/plan_view.hpp"
#include "reports/model/rate_timeline.hpp"
#include "reports/model/shard.hpp"

namespace northmark {

struct CheckedInput {
    std::string name;
    std::string container;  ///< "pcap", "raw".
    std::uint64_t packets = 0;
    std::uint64_t records = 0;

    friend bool operator==(const CheckedInput&, const CheckedInput&) = default;
};

enum class EditionBasis : std::uint8_t {
    detected,
    pinned,
    sole,  ///< There was no other edition to choose.
};

/// What one source sent in one category.
struct CheckedSource {
    Category category{};
    std::optional<Source> source;    ///< Empty for what names none.
    std::optional<Version> edition;  ///< Empty for a category without a definition.
    EditionBasis basis = EditionBasis::detected;
    std::vector<Version> also_fit;
    std::string pin_flag;  ///< "--edition 21=2.4"
    std::uint64_t blocks = 0;
    std::uint64_t records = 0;

    friend bool operator==(const CheckedSource&, const CheckedSource&) = default;
};

/// Packets that were not checked.
struct SetAsideTraffic {
    std::string what;  ///< A flow, "udp 10.0.0.1:53 > 10.0.0.2:4000", or a protocol, "ARP".
    std::string reason;
    std::uint64_t packets = 0;

    friend bool operator==(const SetAsideTraffic&, const SetAsideTraffic&) = default;
};

/// A waiver of the profile. Reports point out one that matched nothing, in any shard.
struct WaiverUse {
    std::string name;  ///< "field.range at I010/210/AY (site.yaml:12)"
    std::string reason;
    std::uint64_t findings = 0;

    friend bool operator==(const WaiverUse&, const WaiverUse&) = default;
};

/// An allowance for findings: a tolerance of the profile, or a count in the baseline. Shards that
/// each keep within it may exceed it together, so the verdict holds their sum against it again.
struct AllowanceUse {
    std::string name;                     ///< The same in every shard.
    Severity severity = Severity::error;  ///< The worst of the findings that it covers.
    std::optional<std::uint64_t> max_count;
    std::optional<double> max_rate;  ///< Findings per record.
    std::uint64_t findings = 0;
    std::uint64_t records = 0;  ///< Those to which `max_rate` applies.
    /// The allowance that takes the findings past `max_count`: a baseline's tolerance.
    std::optional<std::string> overflows_into;

    void add(std::uint64_t more_findings, Severity their_worst) {
        if (more_findings > 0) {
            severity = findings > 0 ? std::max(severity, their_worst) : their_worst;
            findings += more_findings;
        }
    }
    friend bool operator==(const AllowanceUse&, const AllowanceUse&) = default;
};

enum class CoverageKind : std::uint8_t { message_type, item, extension, subfield };

/// Something that a UAP allows, and whether the data exercised it.
struct CoveragePoint {
    CoverageKind kind = CoverageKind::item;
    std::string name;  ///< Unique within its kind: "2", "I010/020", "I010/020#2", "I011/380/MB".
    std::string title;
    bool seen = false;

    friend bool operator==(const CoveragePoint&, const CoveragePoint&) = default;
};

struct EditionCoverage {
    Category category{};
    Version edition;
    std::vector<CoveragePoint> points;

    friend bool operator==(const EditionCoverage&, const EditionCoverage&) = default;
};

/// One line of the conformance statement.
struct RequirementUse {
    std::string id;
    std::string document;
    std::string clause;
    std::string strength;  ///< "shall", "should", "note" or "second-hand".
    std::string text;
    std::uint64_t applied = 0;  ///< The records that could have broken it. 0 if none exercised it.
    std::uint64_t broken = 0;   ///< Those that did, whether or not that was excused.

    friend bool operator==(const RequirementUse&, const RequirementUse&) = default;
};

struct SourcePlan {
    Category category{};
    std::optional<Source> source;
    PlanView view;

    friend bool operator==(const SourcePlan&, const SourcePlan&) = default;
};

/// What checking some traffic gave. Totals by rule and by category follow from `groups` and
/// `sources`: see totals.hpp.
struct CheckResult {
    static constexpr std::size_t max_plans = 16;

    bool strict = false;                 ///< Warnings fail too.
    std::optional<double> min_coverage;  ///< The percentage that each of `coverage` must reach.
    std::vector<Shard> shards;           ///< At most one, until reports are merged.

    std::vector<CheckedInput> inputs;
    std::uint64_t packets = 0;
    std::uint64_t blocks = 0;
    std::uint64_t records = 0;  ///< Those that could be walked to their end.
    std::vector<CheckedSource> sources;
    std::vector<SetAsideTraffic> set_aside;

    std::vector<FindingGroup> groups;
    std::vector<ListedFinding> findings;  ///< In the order of the input.
    std::vector<WaiverUse> waivers;
    std::vector<AllowanceUse> allowances;
    std::vector<std::string> notes;  ///< Hints for the reader, which never change the verdict.

    std::vector<EditionCoverage> coverage;
    std::vector<RequirementUse> requirements;  ///< Of every edition that was met.
    RateTimeline timeline;
    std::vector<SourcePlan> plans;  ///< At most `max_plans`.

    friend bool operator==(const CheckResult&, const CheckResult&) = default;
};

}  // namespace northmark
