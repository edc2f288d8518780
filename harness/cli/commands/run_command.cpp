#include <algorithm>
#include <cstdio>

#include <fmt/core.h>

#include "harness/cli/options/report_options.hpp"
#include "harness/cli/options/shard_job.hpp"
#include "harness/cli/reading.hpp"
#include "harness/cli/run_display.hpp"
#include "harness/scenario/suite/discovery.hpp"
#include "harness/scenario/suite/suite.hpp"
#include "harness/support/interrupt.hpp"
#include "reports/formats/escape.hpp"
#include "reports/model/names.hpp"
#include "reports/model/verdict.hpp"
#include "reports/model/wording.hpp"

namespace northmark::cli {
namespace {

using scenarios::Scenario;

void declare_run_options(po::options_description& options) {
    auto add = options.add_options();
    add("tag", values("TAG"), "only scenarios with one of these tags");
    add("skip-tag", values("TAG"), "no scenario with one of these tags");
    add("name", values("TEXT"), "only scenarios with this in their name or their file's");
    add("var", values("NAME=VALUE"), "set a variable");
    add("seed", value("N"), "use this seed for generated traffic and faults");
    add("jobs,j", value("N"), "run N scenarios at once (default 1)");
    add("fail-fast", "stop at the first certain failure, and skip the scenarios after it");
    add("validate", "read the scenarios and their recordings, but run nothing");
    add("artefacts", value("FOLDER"), "keep each scenario's captures, logs and seed below it");
    add("update-golden", "write the golden recordings anew from this run's output");
    add("minimize", "shrink a failing scenario's input to a small pcap among its artefacts");
    add("strict", "let warnings fail each 'conforms'");
    add("max-findings", value("N"), "list at most N findings for each rule (default 10)");
    declare_edition_options(options);
    declare_shard_option(options);
    declare_report_options(options);
}

scenarios::ScenarioSettings scenario_settings_from(const Arguments& arguments) {
    scenarios::ScenarioSettings settings{.seed = arguments.count("seed"),
                                         .specs = arguments.texts("specs"),
                                         .editions = arguments.texts("edition"),
                                         .strict = arguments.has("strict")};
    settings.max_findings = arguments.count("max-findings").value_or(settings.max_findings);
    for (const std::string& text : arguments.texts("var")) {
        const std::size_t equals = text.find('=');
        if (equals == 0 || equals == std::string::npos) {
            throw Error(fmt::format("--var takes NAME=VALUE, not '{}'", text));
        }
        settings.variables[text.substr(0, equals)] = text.substr(equals + 1);
    }
    return settings;
}

/// One misspelt tag or name among several would silently leave scenarios out.
void warn_of_idle_filters(const scenarios::ScenarioFilter& filter,
                          const std::vector<Scenario>& all) {
    const auto warn_if_idle = [&](const char* option, const std::string& text,
                                  const scenarios::ScenarioFilter& alone) {
        if (std::ranges::none_of(all, [&](const Scenario& one) { return alone.takes(one); })) {
            fmt::print(stderr, "warning: {} {} matches no scenario\n", option, terminal_safe(text));
        }
    };
    for (const std::string& tag : filter.tags) {
        warn_if_idle("--tag", tag, {.tags = {tag}});
    }
    for (const std::string& name : filter.names) {
        warn_if_idle("--name", name, {.names = {name}});
    }
}

/// `files` gets those of all shards.
std::vector<Scenario> chosen_scenarios(const Arguments& arguments,
                                       std::vector<std::string>& files) {
    if (arguments.operands().empty()) {
        throw Error("name a scenario or a folder of them; 'northmark run --help' has examples");
    }
    const scenarios::ScenarioFilter filter{.tags = arguments.list("tag"),
                                           .excluded_tags = arguments.list("skip-tag"),
                                           .names = arguments.texts("name")};
    const Shard shard = shard_option(arguments).value_or(Shard{});
    std::vector<Scenario> all =
        scenarios::load_scenarios(arguments.operands(), scenario_settings_from(arguments));
    warn_of_idle_filters(filter, all);
    std::ranges::transform(all, std::back_inserter(files), &Scenario::file);
    std::vector<Scenario> chosen;
    std::size_t taken = 0;
    for (Scenario& scenario : all) {
        if (filter.takes(scenario) && shard.takes(taken++)) {
            chosen.push_back(std::move(scenario));
        }
    }
    if (taken == 0) {
        throw Error("no scenario matches --tag, --skip-tag and --name");
    }
    return chosen;
}

scenarios::SuiteOptions suite_options_from(const Arguments& arguments, RunDisplay& display) {
    const bool minimize = arguments.has("minimize");
    scenarios::SuiteOptions options{
        .jobs = arguments.count("jobs").value_or(1),
        .artefacts = arguments.text("artefacts").value_or(minimize ? "artefacts" : ""),
        .update_golden = arguments.has("update-golden"),
        .minimize = minimize,
        .fail_fast = arguments.has("fail-fast"),
        .on_failure = [&](const Scenario& scenario,
                          const auto& failure) { display.show(scenario, failure); },
        .on_progress = [&](const Scenario& scenario,
                           const auto& progress) { display.show(scenario, progress); },
        .on_result = [&](const ScenarioResult& result) { display.show(result); }};
    if (options.jobs == 0) {
        throw Error("--jobs takes a number from 1");
    }
    return options;
}

ExitStatus validate_scenarios(const std::vector<Scenario>& chosen) {
    for (const Scenario& scenario : chosen) {
        try {
            scenarios::validate_input(scenario);
        } catch (const YamlError&) {
            throw;
        } catch (const Error& error) {
            throw Error(fmt::format("{}: {}", terminal_safe(scenario.file), error.what()));
        }
    }
    fmt::print("{} valid; none was run\n", counted(chosen.size(), "scenario"));
    return ExitStatus::passed;
}

ExitStatus run_scenarios(const Arguments& arguments) {
    std::vector<std::string> scenario_files;
    const std::vector<Scenario> chosen = chosen_scenarios(arguments, scenario_files);
    RunDisplay display(chosen.size());
    const scenarios::SuiteOptions options = suite_options_from(arguments, display);
    if (arguments.has("validate")) {
        return validate_scenarios(chosen);
    }
    std::vector<std::string> inputs;
    for (const Scenario& scenario : chosen) {
        inputs.push_back(scenario.file);
        std::ranges::copy(scenario.recordings(), std::back_inserter(inputs));
        std::ranges::copy(scenario.other_files, std::back_inserter(inputs));
        std::ranges::copy(scenario.profile_files, std::back_inserter(inputs));
    }
    const ReportOutputs outputs(arguments, inputs);
    catch_interrupts();
    Report report{.run = RunResult{.scenarios = scenarios::run_suite(chosen, options)}};
    if (const auto shard = shard_option(arguments)) {
        report.run->shards.push_back(*shard);
        report.shard_jobs.push_back(shard_job("run", *shard, arguments, scenario_files));
    }
    return outputs.publish(report);
}

const Registration run_registration({
    .name = "run",
    .summary = "Replay into a system and check its output",
    .operands = "SCENARIO...",
    .examples = "  northmark run scenarios\n"
                "  northmark run scenarios --tag gateway --jobs 4 --report junit=run.xml\n"
                "  northmark run tracker.yaml --var tracker=$PWD/build/tracker --artefacts out\n"
                "  northmark run tracker.yaml --minimize\n"
                "  northmark run scenarios --validate\n",
    .declare_options = declare_run_options,
    .run = run_scenarios,
});

}  // namespace
}  // namespace northmark::cli
