#include "harness/scenario/suite/discovery.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/format.h>

#include "northmark/codec/spelling.hpp"

namespace northmark::scenarios {
namespace {

std::vector<std::string> scenario_files_at(const std::string& path) {
    std::vector<std::string> files = files_in({path});
    if (std::filesystem::is_directory(path)) {
        std::erase_if(files, [](const std::string& file) {
            return !file.ends_with(".yaml") && !file.ends_with(".yml");
        });
    }
    if (files.empty()) {
        throw Error(path + " holds no .yaml or .yml file");
    }
    return files;
}

bool is_profile_of_any(const std::string& file, const std::vector<Scenario>& scenarios) {
    return std::ranges::any_of(scenarios, [&](const Scenario& scenario) {
        return std::ranges::any_of(scenario.profile_files, [&](const std::string& profile) {
            std::error_code differs;
            return std::filesystem::equivalent(file, profile, differs);
        });
    });
}

/// A misspelt --var would silently leave the default in force.
void refuse_unused_variables(const Variables& given, const std::vector<Scenario>& scenarios) {
    std::vector<std::string> used;
    for (const Scenario& scenario : scenarios) {
        used.insert(used.end(), scenario.used_variables.begin(), scenario.used_variables.end());
    }
    for (const auto& [name, value] : given) {
        if (std::ranges::find(used, name) == used.end()) {
            throw Error(
                fmt::format("no scenario has the variable '{}'{}", name, did_you_mean(name, used)));
        }
    }
}

}  // namespace

bool ScenarioFilter::takes(const Scenario& scenario) const {
    const auto is_its_tag = [&](const std::string& tag) {
        return std::ranges::find(scenario.tags, tag) != scenario.tags.end();
    };
    const std::string file = std::filesystem::path(scenario.file).filename().string();
    const auto is_in_its_name = [&](const std::string& part) {
        return scenario.name.find(part) != std::string::npos ||
               file.find(part) != std::string::npos;
    };
    return (tags.empty() || std::ranges::any_of(tags, is_its_tag)) &&
           std::ranges::none_of(excluded_tags, is_its_tag) &&
           (names.empty() || std::ranges::any_of(names, is_in_its_name));
}

std::vector<Scenario> load_scenarios(const std::vector<std::string>& paths,
                                     const ScenarioSettings& settings) {
    std::vector<Scenario> scenarios;
    std::map<std::string, std::string> mistakes;
    for (const std::string& path : paths) {
        for (const std::string& file : scenario_files_at(path)) {
            try {
                scenarios.push_back(load_scenario(file, settings));
                if (file == path) {
                    scenarios.back().manual.clear();
                }
            } catch (const Error& error) {
                mistakes[file] = error.what();
            }
        }
    }
    std::string message;
    for (const auto& [file, mistake] : mistakes) {
        if (!is_profile_of_any(file, scenarios)) {
            message += (message.empty() ? "" : "\n") + mistake;
        }
    }
    if (!message.empty()) {
        throw Error(message);
    }
    refuse_unused_variables(settings.variables, scenarios);
    return scenarios;
}

}  // namespace northmark::scenarios
