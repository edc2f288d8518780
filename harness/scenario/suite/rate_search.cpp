#include "harness/scenario/suite/rate_search.hpp"

#include <cmath>
#include <filesystem>

#include <fmt/core.h>

#include "harness/support/interrupt.hpp"
#include "reports/model/verdict.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

/// The streams share the rate, and loop for as long as a trial lasts.
Scenario at_rate(Scenario scenario, double rate) {
    scenario.duration = scenario.search->trial;
    for (Stream& stream : scenario.streams) {
        stream.schedule = {.pace = Pace::fixed_rate,
                           .rate = rate / static_cast<double>(scenario.streams.size()),
                           .loops = 0};
    }
    return scenario;
}

/// A rate counts only if the packets really left at it.
void require_rate(Execution& execution, Duration trial) {
    if (execution.last_lateness > trial / 20 && execution.error.empty()) {
        if (execution.was_held_back) {
            execution.failure = "the system did not take its input at this rate";
        } else {
            execution.error = "the harness could not send at this rate";
        }
    }
}

std::string packets_a_second(double rate) {
    return with_commas(static_cast<std::uint64_t>(std::llround(rate))) + " packets a second";
}

ExpectationResult search_result(const RateSearch& search, const RateFinding& finding) {
    ExpectationResult result{.description = "highest rate",
                             .line = search.place.line,
                             .expected = "at least " + packets_a_second(search.from)};
    if (!finding.held) {
        result.outcome = finding.not_held ? TestOutcome::fail : TestOutcome::error;
        result.observed = "not even that was held";
        return result;
    }
    result.outcome = TestOutcome::pass;
    result.observed = "holds " + packets_a_second(*finding.held);
    if (finding.out_of_reach && !(finding.not_held && finding.not_held < finding.out_of_reach)) {
        result.observed += ", and the harness could try no more";
    } else if (!finding.not_held) {
        result.observed += ", where the search ends";
    }
    if (finding.not_held) {
        result.observed += "; fails at " + packets_a_second(*finding.not_held);
    }
    return result;
}

}  // namespace

RateFinding find_highest_rate(const RateSearch& search,
                              const std::function<TestOutcome(double)>& try_rate) {
    constexpr int most_tries = 3;
    RateFinding finding;
    std::optional<double> ceiling;
    for (double rate = search.from; !interrupted();) {
        TestOutcome outcome = TestOutcome::error;
        for (int tries = 0; tries < most_tries && outcome == TestOutcome::error; ++tries) {
            outcome = try_rate(rate);
        }
        if (outcome == TestOutcome::pass) {
            finding.held = rate;
        } else {
            (outcome == TestOutcome::fail ? finding.not_held : finding.out_of_reach) = rate;
            ceiling = rate;
        }
        if (!finding.held || *finding.held >= search.to ||
            (ceiling && *ceiling <= *finding.held * (1 + search.precision))) {
            break;
        }
        rate = ceiling ? (*finding.held + *ceiling) / 2 : std::min(rate * 2, search.to);
    }
    return finding;
}

Execution search_rate(const Scenario& scenario, const RunOptions& options) {
    namespace fs = std::filesystem;
    Execution shown;
    bool has_held = false;
    // A trial that fails is no failure of the search, and its artefacts may not be the ones to
    // keep.
    RunOptions of_trial = options;
    of_trial.on_failure = {};
    of_trial.fails_fast = false;
    of_trial.artefacts += options.artefacts.empty() ? "" : "/.trial";
    const RateFinding finding = find_highest_rate(*scenario.search, [&](double rate) {
        const Scenario faster = at_rate(scenario, rate);
        Execution execution = execute(faster, *open_streams(faster), of_trial);
        require_rate(execution, scenario.search->trial);
        const TestOutcome outcome = outcome_of(result_of(faster, execution));
        if (outcome == TestOutcome::pass || !has_held) {
            shown = std::move(execution);
            if (fs::is_directory(of_trial.artefacts)) {
                fs::copy(of_trial.artefacts, options.artefacts,
                         fs::copy_options::recursive | fs::copy_options::overwrite_existing);
            }
        }
        has_held = has_held || outcome == TestOutcome::pass;
        return outcome;
    });
    if (fs::is_directory(of_trial.artefacts)) {
        fs::remove_all(of_trial.artefacts);
    }
    if (interrupted()) {
        shown.error = "interrupted";
    } else if (!shown.evaluated.empty() && shown.error.empty()) {
        shown.evaluated.push_back({.result = search_result(*scenario.search, finding)});
    }
    return shown;
}

}  // namespace northmark::scenarios
