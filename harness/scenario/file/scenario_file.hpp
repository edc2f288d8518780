#pragma once

#include "harness/scenario/model/scenario.hpp"

namespace northmark::scenarios {

/// What the command line adds to every scenario, or overrides in it.
struct ScenarioSettings {
    Variables variables;
    std::optional<std::uint64_t> seed;
    std::vector<std::string> specs;
    std::vector<std::string> editions;  ///< As --edition takes them.
    bool strict = false;
    std::uint64_t max_findings = 10;
    /// When false, `specs` and profile files are passed over, so that parsing opens no file.
    bool opens_files = true;
};

/// Runs nothing, and opens no socket and no recording. Paths are taken relative to `file`.
/// Throws `Error` with the line and a caret.
[[nodiscard]] Scenario parse_scenario(std::string_view text, const std::string& file,
                                      const ScenarioSettings& settings = {});

[[nodiscard]] Scenario load_scenario(const std::string& file, const ScenarioSettings& settings);

}  // namespace northmark::scenarios
