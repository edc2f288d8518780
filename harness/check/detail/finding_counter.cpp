#include "harness/check/detail/finding_counter.hpp"

#include <algorithm>

#include "reports/model/merge.hpp"
#include "reports/model/verdict.hpp"

namespace northmark::check_detail {
namespace {

constexpr std::size_t most_cached_accounts = 32'768;

std::string baseline_name(const FindingGroup& group) {
    std::string name = "the baseline for " + group.rule;
    if (!group.path.empty()) {
        name += " at " + group.path;
    } else if (group.category) {
        name += " in " + to_string(*group.category);
    }
    return group.source ? name + " from " + to_string(*group.source) : name;
}

}  // namespace

std::size_t FindingCounter::KindHash::operator()(const FindingKind& kind) const {
    constexpr std::size_t odd = 0x9e3779b97f4a7c15;
    const std::hash<const void*> hash;
    return (hash(kind.rule) * odd + hash(kind.field)) * odd + kind.sender.code();
}

FindingCounter::FindingCounter(const CheckOptions& options) : options_(options) {
    for (const Waiver& waiver : options.profile.waivers) {
        waivers_.push_back({waiver.name, waiver.reason});
    }
    for (const Tolerance& tolerance : options.profile.tolerances) {
        tolerances_.push_back({.use = {.name = tolerance.name,
                                       .max_count = tolerance.max_count,
                                       .max_rate = tolerance.max_rate}});
    }
}

FindingCounter::Counted FindingCounter::count_finding(const FindingKind& kind,
                                                      std::uint64_t waiver_conditions,
                                                      bool may_list) {
    Account& account = account_for(kind);
    if (account.group == nullptr) {
        return {};
    }
    const Disposition disposition = enter(account, waiver_conditions);
    const bool is_tolerated = disposition == Disposition::tolerated;
    Counted counted_as{account.group->severity,
                       is_tolerated || disposition == Disposition::counting};
    std::uint64_t& listed = *account.listed[static_cast<std::size_t>(disposition)];
    const bool is_repeat =
        kind.is_listed_once &&
        account.group->counts.total() + (is_tolerated ? *account.tolerated : 0) > 1;
    if (may_list && !is_repeat && listed < options_.max_findings) {
        ++listed;
        if (is_tolerated) {
            account.tolerance->listings.push_back(listings_.size());
        }
        counted_as.listing =
            &listings_.emplace_back(ListedFinding{.rule = account.group->rule,
                                                  .severity = counted_as.severity,
                                                  .disposition = disposition,
                                                  .category = kind.sender.category,
                                                  .source = kind.sender.source,
                                                  .path = account.group->path,
                                                  .requirement = account.group->requirement});
    }
    return counted_as;
}

Disposition FindingCounter::enter(Account& account, std::uint64_t waiver_conditions) {
    FindingGroup& group = *account.group;
    for (const WaiverOffer& waiver : account.waivers) {
        if ((waiver.condition & ~waiver_conditions) == 0) {
            ++waiver.use->findings;
            if (group.counts.waived++ == 0) {
                group.waiver_reason = waiver.use->reason;
            }
            return Disposition::waived;
        }
    }
    if (AllowanceUse* known = account.baseline;
        known != nullptr && known->findings < known->max_count.value_or(Baseline::any_number)) {
        known->add(1, group.severity);
        ++group.counts.known;
        return Disposition::known;
    }
    if (account.tolerance != nullptr) {
        account.tolerance->use.add(1, group.severity);
        ++*account.tolerated;
        return Disposition::tolerated;
    }
    ++group.counts.counting;
    return Disposition::counting;
}

FindingCounter::Account& FindingCounter::account_for(const FindingKind& kind) {
    if (const auto found = accounts_.find(kind); found != accounts_.end()) [[likely]] {
        return found->second;
    }
    if (accounts_.size() == most_cached_accounts) {
        accounts_.clear();
    }
    return accounts_.emplace(kind, open_account(kind)).first->second;
}

FindingCounter::Account FindingCounter::open_account(const FindingKind& kind) {
    const Profile& profile = options_.profile;
    const std::string_view rule = kind.rule->id;
    const auto severity = profile.severity_of(
        rule, kind.is_advisory ? Severity::warning : kind.rule->severity, kind.requirement);
    if (!severity) {
        return {};
    }
    const std::string_view path = kind.field == nullptr ? std::string_view() : kind.field->path;
    const auto is_within = [&](const FindingScope& scope) {
        return scope.rule.matches(rule, kind.requirement) && scope.covers_path(path) &&
               scope.covers_sender(kind.sender.category, kind.sender.source);
    };
    Account account{.group = &group_for(rule, *severity, kind.sender, path, kind.requirement)};
    account.baseline = baseline_for(*account.group);
    std::size_t conditions = 0;
    for (std::size_t index = 0; index < waivers_.size(); ++index) {
        const std::uint64_t condition = profile.waivers[index].where ? bit_at(conditions++) : 0;
        if (is_within(profile.waivers[index].scope)) {
            account.waivers.push_back({&waivers_[index], condition});
            if (condition == 0) {
                break;
            }
        }
    }
    const auto tolerance = std::ranges::find_if(profile.tolerances, is_within, &Tolerance::scope);
    if (tolerance != profile.tolerances.end()) {
        account.tolerance = &tolerances_.begin()[tolerance - profile.tolerances.begin()];
        account.tolerated = &account.tolerance->by_group[account.group];
        if (account.baseline != nullptr) {
            account.baseline->overflows_into = tolerance->name;
        }
    }
    for (std::size_t index = 0; index < account.listed.size(); ++index) {
        const auto disposition = static_cast<Disposition>(index);
        const Tolerated* owner =
            disposition == Disposition::tolerated ? account.tolerance : nullptr;
        account.listed[index] = &listed_counts_[{kind.rule, *severity, disposition, owner}];
    }
    return account;
}

FindingGroup& FindingCounter::group_for(std::string_view rule, Severity severity, Emitter sender,
                                        std::string_view path, const Requirement* requirement) {
    const GroupKey key{rule, severity, sender.code(), path,
                       requirement != nullptr ? std::string_view(requirement->id) : ""};
    if (const auto found = groups_.find(key); found != groups_.end()) {
        return found->second;
    }
    if (groups_.size() >= most_groups && sender.source) {
        return group_for(rule, severity, {sender.category}, path, requirement);
    }
    FindingGroup& group = groups_[key] = {std::string(rule), severity, sender.category,
                                          sender.source, std::string(path)};
    if (requirement != nullptr) {
        group.requirement = requirement->id;
    }
    return group;
}

AllowanceUse* FindingCounter::baseline_for(const FindingGroup& group) {
    const std::uint64_t known = options_.baseline.known(group);
    if (known == 0) {
        return nullptr;
    }
    AllowanceUse use{.name = baseline_name(group)};
    if (known != Baseline::any_number) {
        use.max_count = known;
    }
    return &baselines_.try_emplace(use.name, use).first->second;
}

/// Past its tolerance, every finding counts. A shard leaves that to the allowance in the verdict,
/// since the rate of all shards together may well be within it.
void FindingCounter::settle_tolerance(const Tolerance& stated, Tolerated& tolerated,
                                      const CheckResult& result) {
    for (const CheckedSource& source : result.sources) {
        if (stated.scope.covers_sender(source.category, source.source)) {
            tolerated.use.records += source.records;
        }
    }
    const bool counts = !options_.shard && is_exceeded(tolerated.use);
    for (const auto& [group, findings] : tolerated.by_group) {
        (counts ? group->counts.counting : group->counts.tolerated) += findings;
    }
    for (const std::size_t listing : tolerated.listings) {
        listings_[listing].disposition = counts ? Disposition::counting : Disposition::tolerated;
    }
}

void FindingCounter::settle(CheckResult& result) && {
    for (std::size_t index = 0; index < tolerances_.size(); ++index) {
        settle_tolerance(options_.profile.tolerances[index], tolerances_[index], result);
        result.allowances.push_back(tolerances_[index].use);
    }
    for (const auto& [name, use] : baselines_) {
        if (use.max_count) {
            result.allowances.push_back(use);
        }
    }
    for (auto& [key, group] : groups_) {
        result.groups.push_back(std::move(group));
    }
    result.waivers = std::move(waivers_);
    result.findings = std::move(listings_);
    limit_findings(result, options_.max_findings);
}

}  // namespace northmark::check_detail
