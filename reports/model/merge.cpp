#include "reports/model/merge.hpp"

#include <algorithm>
#include <map>
#include <tuple>
#include <type_traits>

#include <fmt/core.h>

#include "reports/model/verdict.hpp"

namespace northmark {
namespace {

auto merge_key(const std::string& note) {
    return note;
}
void combine(std::string& /*sum*/, const std::string& /*part*/) {}

auto merge_key(const CheckedInput& input) {
    return input.name;
}
void combine(CheckedInput& sum, const CheckedInput& part) {
    sum.packets += part.packets;
    sum.records += part.records;
}

auto merge_key(const CheckedSource& source) {
    return std::tuple(source.category, source.source, source.edition, source.basis);
}
void combine(CheckedSource& sum, const CheckedSource& part) {
    sum.blocks += part.blocks;
    sum.records += part.records;
    std::erase_if(sum.also_fit,
                  [&](Version other) { return std::ranges::count(part.also_fit, other) == 0; });
}

auto merge_key(const SetAsideTraffic& traffic) {
    return std::tuple(traffic.what, traffic.reason);
}
void combine(SetAsideTraffic& sum, const SetAsideTraffic& part) {
    sum.packets += part.packets;
}

auto merge_key(const FindingGroup& group) {
    return std::tuple(group.rule, group.severity, group.category, group.source, group.path,
                      group.requirement);
}
void combine(FindingGroup& sum, const FindingGroup& part) {
    sum.counts += part.counts;
    if (sum.waiver_reason.empty()) {
        sum.waiver_reason = part.waiver_reason;
    }
}

auto merge_key(const WaiverUse& waiver) {
    return waiver.name;
}
void combine(WaiverUse& sum, const WaiverUse& part) {
    sum.findings += part.findings;
}

auto merge_key(const AllowanceUse& allowance) {
    return std::tuple(allowance.name, allowance.max_count, allowance.max_rate);
}
void combine(AllowanceUse& sum, const AllowanceUse& part) {
    sum.add(part.findings, part.severity);
    sum.records += part.records;
}

auto merge_key(const CoveragePoint& point) {
    return std::tuple(point.kind, point.name);
}
void combine(CoveragePoint& sum, const CoveragePoint& part) {
    sum.seen = sum.seen || part.seen;
}

auto merge_key(const EditionCoverage& coverage) {
    return std::tuple(coverage.category, coverage.edition);
}
void combine(EditionCoverage& sum, const EditionCoverage& part);

auto merge_key(const RequirementUse& requirement) {
    return requirement.id;
}
void combine(RequirementUse& sum, const RequirementUse& part) {
    sum.applied += part.applied;
    sum.broken += part.broken;
}

auto merge_key(const SourcePlan& plan) {
    return std::tuple(plan.category, plan.source, plan.view.unit());
}
void combine(SourcePlan& sum, const SourcePlan& part) {
    sum.view.merge(part.view);
}

/// Combines the entries that have the same key, and appends the others.
template <typename Entry>
void merge_entries(std::vector<Entry>& sum, const std::vector<Entry>& part) {
    std::map<decltype(merge_key(sum.front())), std::size_t> places;
    for (std::size_t place = 0; place < sum.size(); ++place) {
        places.emplace(merge_key(sum[place]), place);
    }
    for (const Entry& entry : part) {
        const auto [place, is_new] = places.emplace(merge_key(entry), sum.size());
        if (is_new) {
            sum.push_back(entry);
        } else {
            combine(sum[place->second], entry);
        }
    }
}

void combine(EditionCoverage& sum, const EditionCoverage& part) {
    merge_entries(sum.points, part.points);
}

template <typename Entry>
void append_entries(std::vector<Entry>& sum, const std::vector<Entry>& part) {
    sum.insert(sum.end(), part.begin(), part.end());
}

}  // namespace

void merge_into(CheckResult& sum, const CheckResult& part) {
    sum.strict = sum.strict || part.strict;
    sum.min_coverage = std::max(sum.min_coverage, part.min_coverage);
    sum.packets += part.packets;
    sum.blocks += part.blocks;
    sum.records += part.records;
    append_entries(sum.shards, part.shards);
    append_entries(sum.findings, part.findings);
    merge_entries(sum.inputs, part.inputs);
    merge_entries(sum.sources, part.sources);
    merge_entries(sum.set_aside, part.set_aside);
    merge_entries(sum.groups, part.groups);
    merge_entries(sum.waivers, part.waivers);
    merge_entries(sum.allowances, part.allowances);
    merge_entries(sum.notes, part.notes);
    merge_entries(sum.coverage, part.coverage);
    merge_entries(sum.requirements, part.requirements);
    merge_entries(sum.plans, part.plans);
    sum.plans.resize(std::min(sum.plans.size(), CheckResult::max_plans));
    sum.timeline.merge(part.timeline);
}

void merge_into(Report& sum, const Report& part, std::string_view name) {
    sum.merged = true;
    append_entries(sum.errors, part.errors);
    append_entries(sum.shard_jobs, part.shard_jobs);
    append_entries(sum.evaluations, part.evaluations);
    bool did_nothing = !part.check && !part.run && part.evaluations.empty();
    if (part.check) {
        merge_into(sum.check ? *sum.check : sum.check.emplace(), *part.check);
        did_nothing = part.check->shards.empty() && part.check->records == 0 &&
                      conclude(*part.check).verdict == Verdict::unable;
    }
    if (part.run) {
        RunResult& run = sum.run ? *sum.run : sum.run.emplace();
        append_entries(run.shards, part.run->shards);
        append_entries(run.scenarios, part.run->scenarios);
        const std::size_t skipped = count_scenarios(*part.run, TestOutcome::skipped);
        did_nothing |= part.run->shards.empty() && skipped == part.run->scenarios.size();
    }
    if (did_nothing && part.errors.empty()) {
        sum.errors.push_back(fmt::format("{} checked no record or ran no scenario", name));
    }
}

void limit_findings(CheckResult& check, std::uint64_t limit) {
    std::map<std::string, std::uint64_t> listed;
    std::vector<bool> is_kept(check.findings.size());
    for (const bool counting : {true, false}) {
        for (std::size_t place = 0; place < check.findings.size(); ++place) {
            const ListedFinding& finding = check.findings[place];
            if ((finding.disposition == Disposition::counting) == counting) {
                is_kept[place] = listed[finding.rule]++ < limit;
            }
        }
    }
    std::vector<ListedFinding> kept;
    for (std::size_t place = 0; place < check.findings.size(); ++place) {
        if (is_kept[place]) {
            kept.push_back(std::move(check.findings[place]));
        }
    }
    check.findings = std::move(kept);
}

}  // namespace northmark
