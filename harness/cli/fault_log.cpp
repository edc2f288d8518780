#include "harness/cli/fault_log.hpp"

#include <fmt/core.h>

#include "reports/formats/escape.hpp"
#include "reports/model/wording.hpp"

namespace northmark::cli {

void FaultLog::add(const Fault& fault, const std::function<std::string()>& place) {
    if (++counts_[static_cast<std::size_t>(fault.rule)] > shown_per_rule_) {
        return;
    }
    const std::string line =
        fmt::format("{}: {}{}{} [{}]", place(), fault.path(), fault.path().empty() ? "" : ": ",
                    explain(fault).message(), info(fault.rule).id);
    fmt::print(stderr, "{}\n", terminal_safe(line));
}

void FaultLog::finish() const {
    for (std::size_t rule = 0; rule < counts_.size(); ++rule) {
        if (counts_[rule] > shown_per_rule_) {
            fmt::print(stderr, "and {} more of {}\n", with_commas(counts_[rule] - shown_per_rule_),
                       record_rules()[rule].id);
        }
    }
}

}  // namespace northmark::cli
