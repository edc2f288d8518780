#pragma once

#include <map>
#include <string>
#include <string_view>

#include "harness/bench/result.hpp"

namespace northmark::bench {

/// The figures of an earlier JSON report.
class BenchBaseline {
public:
    /// Throws `Error`, which names `file`, when the text is no report of `bench`.
    BenchBaseline(std::string_view json, std::string file);

    /// Throws `Error` when the baseline was taken on other data, whose figures mean nothing here.
    void require_same_data(Amount held) const;
    [[nodiscard]] bool has(Stage stage) const { return rates_.contains(to_string(stage)); }
    /// In records a second. Throws `Error` when the baseline lacks the stage.
    [[nodiscard]] double rate_of(Stage stage) const;

private:
    std::string file_;
    Amount held_;
    std::map<std::string, double, std::less<>> rates_;
};

}  // namespace northmark::bench
