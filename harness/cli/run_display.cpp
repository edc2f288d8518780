#include "harness/cli/run_display.hpp"

#include <cstdio>

#include <fmt/core.h>
#include <unistd.h>

#include "reports/formats/escape.hpp"
#include "reports/model/names.hpp"
#include "reports/model/verdict.hpp"
#include "reports/model/wording.hpp"

namespace northmark::cli {
namespace {

std::string hours_minutes_seconds(Duration time) {
    const std::chrono::hh_mm_ss clock(std::chrono::floor<std::chrono::seconds>(time));
    return fmt::format("{}:{:02}:{:02}", clock.hours().count(), clock.minutes().count(),
                       clock.seconds().count());
}

}  // namespace

std::string progress_text(const scenarios::RunProgress& progress) {
    return fmt::format(
        "{}{}; sent {}, received {}; {} met, {} failed, {} open",
        hours_minutes_seconds(progress.elapsed),
        progress.remaining ? ", " + hours_minutes_seconds(*progress.remaining) + " left" : "",
        with_commas(progress.packets_sent), with_commas(progress.packets_received),
        progress.expectations.met, progress.expectations.failed, progress.expectations.open);
}

RunDisplay::RunDisplay(std::size_t scenarios)
    : total_(scenarios), is_terminal_(::isatty(STDERR_FILENO) != 0) {}

void RunDisplay::show(const scenarios::Scenario& scenario, const scenarios::RunProgress& progress) {
    const std::string line = progress_text(progress) + " - " + terminal_safe(scenario.name);
    if (is_terminal_) {
        // Wrapping is off while it is written, so it takes one line on a terminal of any width.
        std::fputs(("\r\x1b[?7l" + line + "\x1b[K\x1b[?7h").c_str(), stderr);
        has_status_ = true;
    } else if (const auto minute = std::chrono::floor<std::chrono::minutes>(progress.elapsed);
               minute > std::exchange(logged_[&scenario], minute)) {
        print_line(line);
    }
}

void RunDisplay::show(const scenarios::Scenario& scenario, const scenarios::EarlyFailure& failure) {
    print_line(terminal_safe(fmt::format("{}: {} has failed: {}", scenario.name,
                                         failure.description, failure.observed)));
}

void RunDisplay::show(const ScenarioResult& result) {
    clear_status();
    if (total_ > 1) {
        print_line(fmt::format("[{}/{}] {}: {}", ++done_, total_, name_of(outcome_of(result)),
                               terminal_safe(result.name)));
    }
}

void RunDisplay::print_line(const std::string& line) {
    clear_status();
    std::fputs((line + '\n').c_str(), stderr);
}

void RunDisplay::clear_status() {
    if (std::exchange(has_status_, false)) {
        std::fputs("\r\x1b[K", stderr);
    }
}

}  // namespace northmark::cli
