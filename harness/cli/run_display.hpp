#pragma once

#include <chrono>
#include <map>

#include "harness/scenario/suite/suite.hpp"

namespace northmark::cli {

/// Tells the user on stderr how a `run` goes: on a terminal in one line that is kept up to date,
/// and in a log in a line a minute. One thread at a time.
class RunDisplay {
public:
    explicit RunDisplay(std::size_t scenarios);
    ~RunDisplay() { clear_status(); }

    void show(const scenarios::Scenario& scenario, const scenarios::RunProgress& progress);
    void show(const scenarios::Scenario& scenario, const scenarios::EarlyFailure& failure);
    void show(const ScenarioResult& result);

private:
    void print_line(const std::string& line);
    void clear_status();

    std::size_t total_;
    std::size_t done_ = 0;
    bool is_terminal_;
    bool has_status_ = false;
    std::map<const scenarios::Scenario*, std::chrono::minutes> logged_;
};

/// "0:01:05, 0:08:55 left; sent 1,300, received 1,298; 1 met, 0 failed, 2 open"
[[nodiscard]] std::string progress_text(const scenarios::RunProgress& progress);

}  // namespace northmark::cli
