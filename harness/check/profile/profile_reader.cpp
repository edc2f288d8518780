#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "harness/check/profile/detail/profile_entries.hpp"
#include "harness/check/profile/profile.hpp"
#include "harness/support/yaml/document.hpp"

namespace northmark {
namespace {

/// A list whose entries have all been commented out reads as nothing.
std::span<const YamlNode> items_if_any(const YamlNode& node) {
    return node.kind == YamlKind::null ? std::span<const YamlNode>{} : node.items();
}

/// What the profile allows is read first, so that the rest can be compared with it.
class ProfileReader {
public:
    explicit ProfileReader(const Catalog& catalog) : terms_(profile_, catalog) {}

    Profile read(const YamlNode& root) && {
        struct Section {
            std::string_view key;
            void (ProfileReader::*read)(const YamlNode&);
        };
        constexpr std::array sections{
            Section{"categories", &ProfileReader::read_categories},
            Section{"sources", &ProfileReader::read_sources},
            Section{"editions", &ProfileReader::read_editions},
            Section{"rules", &ProfileReader::read_site_rules},
            Section{"severities", &ProfileReader::read_severities},
            Section{"thresholds", &ProfileReader::read_thresholds},
            Section{"tolerances", &ProfileReader::read_tolerances},
            Section{"waivers", &ProfileReader::read_waivers},
            Section{"origins", &ProfileReader::read_setting<read_origins>},
            Section{"zones", &ProfileReader::read_setting<read_zones>},
            Section{"evaluation", &ProfileReader::read_setting<read_evaluation_method>},
            Section{"performance", &ProfileReader::read_setting<read_performance_limits>},
        };
        refuse_other_formats(root);
        std::vector<std::string_view> keys{"format"};
        std::ranges::transform(sections, std::back_inserter(keys), &Section::key);
        const YamlFields fields = root.fields(keys);
        for (const Section& section : sections) {
            if (const YamlNode* node = fields.find(section.key)) {
                (this->*section.read)(*node);
            }
        }
        return std::move(profile_);
    }

private:
    /// Comes before the keys are looked at, since a later format may have others.
    static void refuse_other_formats(const YamlNode& root) {
        for (const YamlEntry& entry : root.entries()) {
            if (entry.key.scalar == "format" && entry.value.integer() != Profile::format) {
                entry.value.fail(
                    fmt::format("this Northmark reads profiles of format {}", Profile::format));
            }
        }
    }

    template <auto Read>
    void read_setting(const YamlNode& node) {
        Read(node, profile_.performance);
    }

    void read_categories(const YamlNode& node) {
        for (const YamlNode& item : node.one_or_more()) {
            const Category category = profile_detail::category_at(item);
            if (std::ranges::count(profile_.categories, category) == 0) {
                profile_.categories.push_back(category);
            }
        }
    }

    void read_sources(const YamlNode& node) {
        const auto allow = [this](std::optional<Category> category, const YamlNode& sources) {
            for (const YamlNode& source : sources.one_or_more()) {
                profile_.sources.push_back({category, terms_.source_at(source)});
            }
        };
        if (!node.is_map() || node.map.empty()) {
            allow(std::nullopt, node);
        }
        for (const YamlEntry& entry : node.map) {
            const Category category = profile_detail::category_at(entry.key);
            terms_.require_allowed(entry.key, category);
            allow(category, entry.value);
        }
    }

    void read_editions(const YamlNode& node) {
        for (const YamlEntry& entry : node.entries()) {
            const EditionPin pin = entry.value.parsed([&](const std::string& edition) {
                return parse_edition_pin(entry.key.scalar + '=' + edition, terms_.catalog());
            });
            terms_.require_allowed(entry.key, pin.category);
            if (pin.source) {
                terms_.require_allowed(entry.key, pin.category, *pin.source);
            }
            for (const EditionPin& earlier : profile_.editions) {
                if (earlier.category == pin.category && earlier.source == pin.source) {
                    entry.key.fail("this edition is pinned already");
                }
            }
            profile_.editions.push_back(pin);
        }
    }

    void read_site_rules(const YamlNode& node) {
        for (const YamlNode& rule : node.items()) {
            profile_.site_rules.push_back(profile_detail::site_rule_at(rule, terms_));
        }
    }

    void read_severities(const YamlNode& node) {
        constexpr std::array<std::optional<Severity>, 3> levels{Severity::error, Severity::warning,
                                                                std::nullopt};
        for (const YamlEntry& entry : node.entries()) {
            profile_.severities.push_back(
                {terms_.rule_pattern_at(entry.key),
                 levels[entry.value.one_of({"error", "warning", "off"})]});
        }
    }

    void read_thresholds(const YamlNode& node) {
        for (const YamlEntry& entry : node.entries()) {
            entry.key.parsed([&](const std::string& name) {
                profile_.thresholds.set(name, entry.value.text());
            });
        }
    }

    void read_tolerances(const YamlNode& node) {
        for (const YamlNode& item : items_if_any(node)) {
            profile_.tolerances.push_back(profile_detail::tolerance_at(item, terms_));
        }
    }

    void read_waivers(const YamlNode& node) {
        std::size_t conditional = 0;
        for (const YamlNode& item : items_if_any(node)) {
            const Waiver& waiver =
                profile_.waivers.emplace_back(profile_detail::waiver_at(item, terms_));
            if (waiver.where && ++conditional > Profile::most_conditional_waivers) {
                item.fail(fmt::format("at most {} waivers may have a 'where'",
                                      Profile::most_conditional_waivers));
            }
        }
    }

    Profile profile_;
    profile_detail::ProfileTerms terms_;
};

}  // namespace

Profile profile_from(const YamlNode& node, const Catalog& catalog) {
    return ProfileReader(catalog).read(node);
}

Profile parse_profile(std::string_view text, std::string name, const Catalog& catalog) {
    return profile_from(parse_yaml(text, std::move(name)), catalog);
}

Profile load_profile(const std::string& path, const Catalog& catalog) {
    return profile_from(load_yaml(path), catalog);
}

}  // namespace northmark
