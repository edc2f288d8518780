#include "harness/check/baseline.hpp"

#include <fmt/core.h>

#include "harness/support/error.hpp"
#include "harness/support/text_input.hpp"
#include "reports/formats/escape.hpp"
#include "reports/formats/json.hpp"

namespace northmark {

Baseline::Baseline(const CheckResult& earlier, BaselineMatch match) {
    for (const FindingGroup& group : earlier.groups) {
        // A waiver covers its findings again by itself.
        const std::uint64_t accepted = group.counts.total() - group.counts.waived;
        if (accepted != 0) {
            std::uint64_t& count = counts_[kind_of(group)];
            count = match == BaselineMatch::kind ? any_number : count + accepted;
        }
    }
}

Baseline::Kind Baseline::kind_of(const FindingGroup& group) {
    return {group.rule, group.category, group.source, group.path};
}

std::uint64_t Baseline::known(const FindingGroup& group) const {
    const auto found = counts_.find(kind_of(group));
    return found == counts_.end() ? 0 : found->second;
}

Baseline load_baseline(const std::string& path, BaselineMatch match) {
    std::string cause = "it is not a report of 'check'";
    try {
        const Report report = report_from_json(read_text_file(path, max_json_report_size));
        if (report.check) {
            return {*report.check, match};
        }
    } catch (const ReportError& error) {
        cause = error.what();
    }
    throw Error(fmt::format("cannot use {} as the baseline: {}", terminal_safe(path), cause));
}

}  // namespace northmark
