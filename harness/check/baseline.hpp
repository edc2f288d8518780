#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <tuple>

#include "reports/model/check_result.hpp"

namespace northmark {

enum class BaselineMatch : std::uint8_t {
    count,  ///< As many findings of a kind are known as the earlier check had.
    kind,   ///< Any number of them are.
};

/// The findings of an earlier check. A *kind* is a rule at a path of a source.
class Baseline {
public:
    static constexpr std::uint64_t any_number = UINT64_MAX;

    /// One that knows nothing.
    Baseline() = default;
    Baseline(const CheckResult& earlier, BaselineMatch match);

    /// How many findings of the group's kind are not new.
    [[nodiscard]] std::uint64_t known(const FindingGroup& group) const;

private:
    using Kind =
        std::tuple<std::string, std::optional<Category>, std::optional<Source>, std::string>;

    static Kind kind_of(const FindingGroup& group);

    std::map<Kind, std::uint64_t> counts_;
};

/// Reads a JSON report of `check`. Throws `Error`.
[[nodiscard]] Baseline load_baseline(const std::string& path, BaselineMatch match);

}  // namespace northmark
