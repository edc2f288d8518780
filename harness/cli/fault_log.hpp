#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>

#include "northmark/codec/fault.hpp"

namespace northmark::cli {

/// Tells of faults on stderr, for commands that have no report: the first few of each rule, and
/// at the end how many more there were.
class FaultLog {
public:
    explicit FaultLog(std::uint64_t shown_per_rule) : shown_per_rule_(shown_per_rule) {}

    /// `place` is asked for only when the fault is shown.
    void add(const Fault& fault, const std::function<std::string()>& place);
    void finish() const;

private:
    std::uint64_t shown_per_rule_;
    std::array<std::uint64_t, rule_count> counts_{};
};

}  // namespace northmark::cli
