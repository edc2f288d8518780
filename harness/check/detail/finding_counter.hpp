#pragma once

#include <map>
#include <optional>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "harness/check/check.hpp"
#include "harness/check/detail/batch.hpp"

namespace northmark::check_detail {

/// All that decides how a finding is counted, without any text.
struct FindingKind {
    const RuleInfo* rule = nullptr;
    const Field* field = nullptr;
    Emitter sender;
    bool is_advisory = false;
    const Requirement* requirement = nullptr;
    bool is_listed_once = false;  ///< For each source.

    friend bool operator==(const FindingKind&, const FindingKind&) = default;
};

/// Counts findings in bounded memory, and decides what each weighs. The first to cover a finding
/// excuses it: a waiver, then the baseline, then a tolerance.
class FindingCounter {
public:
    /// Further findings are counted without their source.
    static constexpr std::size_t most_groups = 10'000;

    struct Counted {
        Severity severity = Severity::warning;
        /// It counts, or will if its tolerance runs out.
        bool offends = false;
        /// Set when the finding is listed: the caller fills in the place and the words at once.
        ListedFinding* listing = nullptr;
    };

    /// `options` must outlive this.
    explicit FindingCounter(const CheckOptions& options);

    /// `waiver_conditions` are those that the finding's record meets.
    Counted count_finding(const FindingKind& kind, std::uint64_t waiver_conditions,
                          bool may_list = true);

    /// Fills in the findings, waivers and allowances. `result.sources` must be whole.
    void settle(CheckResult& result) &&;

    [[nodiscard]] const std::vector<ListedFinding>& listings() const { return listings_; }

private:
    struct Tolerated {
        AllowanceUse use;
        std::map<FindingGroup*, std::uint64_t> by_group;
        std::vector<std::size_t> listings;
    };
    struct WaiverOffer {
        WaiverUse* use;
        std::uint64_t condition;  ///< Its bit among the waiver conditions, or 0.
    };
    /// What the profile and the baseline say of one kind of finding, looked up once.
    struct Account {
        FindingGroup* group = nullptr;  ///< Null when the rule is off.
        std::vector<WaiverOffer> waivers;
        AllowanceUse* baseline = nullptr;
        Tolerated* tolerance = nullptr;
        std::uint64_t* tolerated = nullptr;
        std::array<std::uint64_t*, 4> listed{};  ///< By `Disposition`.
    };
    struct KindHash {
        std::size_t operator()(const FindingKind& kind) const;
    };
    using GroupKey =
        std::tuple<std::string_view, Severity, std::uint64_t, std::string_view, std::string_view>;
    using QuotaKey = std::tuple<const RuleInfo*, Severity, Disposition, const Tolerated*>;

    Account& account_for(const FindingKind& kind);
    Account open_account(const FindingKind& kind);
    FindingGroup& group_for(std::string_view rule, Severity severity, Emitter sender,
                            std::string_view path, const Requirement* requirement);
    AllowanceUse* baseline_for(const FindingGroup& group);
    static Disposition enter(Account& account, std::uint64_t waiver_conditions);
    void settle_tolerance(const Tolerance& stated, Tolerated& tolerated, const CheckResult& result);

    const CheckOptions& options_;
    std::unordered_map<FindingKind, Account, KindHash> accounts_;  ///< Only a cache.
    std::map<GroupKey, FindingGroup> groups_;
    std::vector<WaiverUse> waivers_;
    std::vector<Tolerated> tolerances_;
    std::map<std::string, AllowanceUse> baselines_;  ///< By name.
    std::map<QuotaKey, std::uint64_t> listed_counts_;
    std::vector<ListedFinding> listings_;
};

}  // namespace northmark::check_detail
