#include "harness/scenario/file/scenario_file.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include "harness/scenario/file/reader.hpp"
#include "harness/scenario/file/variables.hpp"
#include "harness/specs/load_catalog.hpp"
#include "harness/support/text_input.hpp"
#include "harness/support/yaml/document.hpp"

namespace northmark::scenarios {
namespace {

/// Comes before the keys are looked at, since a later version may have others.
void refuse_other_versions(const YamlNode& root) {
    for (const YamlEntry& entry : root.entries()) {
        if (entry.key.scalar == "version" && entry.value.integer() != Scenario::version) {
            entry.value.fail(fmt::format("this Northmark reads version {}", Scenario::version));
        }
    }
}

/// Expands the variables in a whole document, within a limit on how much it may grow.
class Expander {
public:
    Expander(const YamlNode* declared, const ScenarioSettings& settings, Scenario& scenario)
        : scenario_(scenario) {
        std::error_code unknown;
        const auto program = std::filesystem::read_symlink("/proc/self/exe", unknown);
        scenario.variables = settings.variables;
        scenario.variables.insert(
            {{"northmark", program.string()},
             {"northmark.folder", program.parent_path().string()},
             {"scenario.folder",
              std::filesystem::absolute(scenario.file, unknown).parent_path().string()}});
        if (declared != nullptr) {
            std::ranges::for_each(declared->entries(),
                                  [this](const auto& entry) { declare(entry); });
        }
    }

    /// What a system is started with waits until the ports are known.
    void expand_all(YamlNode& node, const std::string& path = "") {
        const auto depth = std::ranges::count(path, '/');
        const bool is_of_system = (path.starts_with("/system/") && depth == 2) ||
                                  (path.starts_with("/systems/") && depth == 3);
        if (path == "/variables" ||
            (is_of_system &&
             (path.ends_with("/command") || path.ends_with("/env") || path.ends_with("/folder")))) {
            return;
        }
        if (node.is_scalar()) {
            node.scalar = expanded(node);
        }
        for (YamlNode& item : node.list) {
            expand_all(item, "item");
        }
        for (YamlEntry& entry : node.map) {
            expand_all(entry.value, path + '/' + entry.key.scalar);
        }
    }

private:
    void declare(const YamlEntry& entry) {
        const std::string& name = entry.key.scalar;
        scenario_.used_variables.push_back(name);
        if (scenario_.variables.contains(name)) {
            return;
        }
        if (entry.value.kind == YamlKind::null) {
            entry.key.fail(fmt::format("this has no default: give it with --var {}=VALUE", name));
        }
        std::string value = expanded(entry.value);
        scenario_.variables[name] = std::move(value);
    }

    std::string expanded(const YamlNode& node) {
        std::string result = node.parsed([this](const std::string& text) {
            return expand(text, scenario_.variables, &scenario_.used_variables);
        });
        octets_ += result.size();
        if (octets_ > most_yaml_scalar_octets) {
            node.fail("the variables make the scenario too large");
        }
        return result;
    }

    Scenario& scenario_;
    std::size_t octets_ = 0;
};

/// Scenarios without definitions of their own share the built-in ones, which are parsed once.
std::shared_ptr<const Catalog> read_catalog(const YamlNode* node, const Reader& reader) {
    std::vector<std::string> paths;
    if (node != nullptr) {
        for (const YamlNode& item : node->one_or_more()) {
            paths.push_back(is_shipped_overlay(item.text()) ? item.text() : reader.path(item));
        }
    }
    paths.insert(paths.end(), reader.settings.specs.begin(), reader.settings.specs.end());
    if (paths.empty() || !reader.settings.opens_files) {
        static const auto built_in = std::make_shared<const Catalog>();
        return built_in;
    }
    try {
        return std::make_shared<const Catalog>(load_catalog(paths));
    } catch (const Error& error) {
        (node != nullptr ? node->place : YamlPlace{}).fail(error.what());
    }
}

void read_heading(const YamlFields& fields, const Reader& reader) {
    Scenario& scenario = reader.scenario;
    const YamlNode* name = fields.find("name");
    scenario.name =
        name != nullptr ? name->text() : std::filesystem::path(scenario.file).stem().string();
    if (const YamlNode* tags = fields.find("tags")) {
        std::ranges::transform(tags->one_or_more(), std::back_inserter(scenario.tags),
                               &YamlNode::text);
    }
    if (const YamlNode* manual = fields.find("manual")) {
        scenario.manual = manual->text();
    }
    if (const YamlNode* seed = fields.find("seed")) {
        scenario.seed = static_cast<std::uint64_t>(seed->integer());
    }
    scenario.seed = reader.settings.seed.value_or(scenario.seed);
    scenario.catalog = read_catalog(fields.find("specs"), reader);
    if (const YamlNode* editions = fields.find("editions")) {
        scenario.editions = reader.pins(*editions);
    }
    for (const std::string& pin : reader.settings.editions) {
        scenario.editions.push_back(parse_edition_pin(pin, reader.catalog()));
    }
}

void read_limits(const YamlFields& fields, Scenario& scenario) {
    if (const YamlNode* start = fields.find("start_at")) {
        scenario.start_at = start->parsed(parse_time_bound);
    }
    scenario.duration = optional_time(fields, "duration");
    scenario.timeout = optional_time(fields, "timeout");
    scenario.settle = optional_time(fields, "settle").value_or(scenario.settle);
    scenario.max_lateness = optional_time(fields, "max_lateness").value_or(scenario.max_lateness);
    if (const YamlNode* keep = fields.find("keep")) {
        scenario.kept_bytes = bytes_at(*keep);
    }
}

RateSearch read_search(const YamlNode& node, const Scenario& scenario) {
    const YamlFields fields = node.fields(keys_of("search"));
    RateSearch search{.place = node.place, .from = positive_number(fields.required("from"))};
    if (const YamlNode* to = fields.find("to")) {
        search.to = positive_number(*to);
    }
    if (const YamlNode* trial = fields.find("trial")) {
        search.trial = positive_time(*trial);
    }
    if (const YamlNode* precision = fields.find("precision")) {
        search.precision = precision->fraction();
    }
    if (search.to < search.from || search.precision < 0.001) {
        node.fail("'to' may not be under 'from', nor 'precision' under 0.1%");
    }
    if (!scenario.expects("loss") && !scenario.expects("same_as")) {
        node.fail("a search needs a 'loss' or 'same_as' expectation, to tell when a rate is held");
    }
    if (std::ranges::count(scenario.channels, Medium::file, &Channel::medium) > 0) {
        node.fail("a search needs live channels, and no files");
    }
    return search;
}

}  // namespace

Scenario parse_scenario(std::string_view text, const std::string& file,
                        const ScenarioSettings& settings) {
    YamlNode root = parse_yaml(text, file);
    refuse_other_versions(root);
    const YamlFields fields = root.fields(keys_of("scenario"));
    Scenario scenario{.file = file};
    Expander(fields.find("variables"), settings, scenario).expand_all(root);

    const Reader reader{scenario, settings};
    read_heading(fields, reader);
    read_limits(fields, scenario);
    read_channels(fields.required("channels"), reader);
    read_systems(fields, reader);
    if (const YamlNode* streams = fields.find("streams")) {
        read_streams(*streams, reader);
    }
    read_expectations(fields.required("expect"), reader);
    if (const YamlNode* search = fields.find("search")) {
        scenario.search = read_search(*search, scenario);
    }
    return scenario;
}

Scenario load_scenario(const std::string& file, const ScenarioSettings& settings) {
    return parse_scenario(read_text_file(file, largest_yaml_text), file, settings);
}

}  // namespace northmark::scenarios
