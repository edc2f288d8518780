#pragma once

#include "harness/scenario/file/scenario_file.hpp"

namespace northmark::scenarios {

/// A scenario is taken if it has one of `tags`, none of `excluded_tags`, and one of `names` within
/// its name or its file's. An empty list asks nothing.
struct ScenarioFilter {
    std::vector<std::string> tags;
    std::vector<std::string> excluded_tags;
    std::vector<std::string> names;

    [[nodiscard]] bool takes(const Scenario& scenario) const;
};

/// Loads the files, and each .yaml and .yml below the folders, in order of name. A file that one of
/// the scenarios uses as a profile is no scenario, and one that is named is not `manual`.
/// Throws one `Error` with the mistakes of all the files.
[[nodiscard]] std::vector<Scenario> load_scenarios(const std::vector<std::string>& paths,
                                                   const ScenarioSettings& settings);

}  // namespace northmark::scenarios
