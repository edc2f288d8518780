#include "harness/specs/listings.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "northmark/codec/edition.hpp"
#include "northmark/codec/extents.hpp"
#include "northmark/codec/requirement.hpp"
#include "reports/formats/table.hpp"

namespace northmark {
namespace {

using ListingRow = std::vector<std::string>;

std::string aligned_rows(const std::vector<ListingRow>& rows) {
    std::string out;
    for (const std::string& line : aligned_lines(rows)) {
        out += line + '\n';
    }
    return out;
}

std::string spaced_versions(const std::vector<Version>& versions) {
    std::string out;
    for (const Version version : versions) {
        out += (out.empty() ? "" : " ") + to_string(version);
    }
    return out;
}

/// In the standard's manner: "2", "1+" for an item that can grow, "1+8n" for a repetitive one.
std::string item_size(const Field& item) {
    if (item.shape == Shape::extended) {
        return fmt::format("{}+", item.part_ends.front());
    }
    if (item.shape == Shape::repetitive) {
        return fmt::format("1+{}n", item.stride);
    }
    if (item.shape == Shape::repetitive_fx) {
        return fmt::format("{}+", item.stride);
    }
    return item.bits == 0 ? "1+" : std::to_string(item.bits / 8);
}

std::string frn_table(const Edition& edition, const Uap& uap) {
    std::vector<ListingRow> rows{{"FRN", "Item", "Octets", "Title"}};
    for (const std::string& name : uap.items) {
        const std::string frn = fmt::format("{:3}", rows.size());
        if (name == Uap::spare) {
            rows.push_back({frn, "-", "", "spare"});
        } else if (name == Uap::rfs) {
            rows.push_back({frn, name, "1+", "Random field sequencing"});
        } else {
            const Field& item = edition.field(name);
            rows.push_back({frn, item.path, item_size(item), item.structure->title});
        }
    }
    return aligned_rows(rows);
}

/// The comment that opens an overlay's text.
std::string overlay_summary(const ShippedOverlay& overlay) {
    const std::string_view line = overlay.text.substr(0, overlay.text.find('\n'));
    return std::string(line.substr(line.find_first_not_of("# ")));
}

}  // namespace

std::string catalog_listing(const Catalog& catalog) {
    std::vector<ListingRow> rows{{"CAT", "Title", "Editions"}};
    for (const Category category : catalog.categories()) {
        std::string editions = spaced_versions(catalog.versions(category));
        if (const std::vector<Version> expansions = catalog.expansions(category);
            !expansions.empty()) {
            editions += "; RE " + spaced_versions(expansions);
        }
        rows.push_back({fmt::format("{:03}", number_of(category)),
                        catalog.newest(category)->definition().title, editions});
    }
    std::vector<ListingRow> overlays{{"Overlay, for --specs", "Effect"}};
    for (const ShippedOverlay& overlay : shipped_overlays()) {
        overlays.push_back({std::string(overlay.name), overlay_summary(overlay)});
    }
    return aligned_rows(rows) + '\n' + aligned_rows(overlays);
}

std::string uap_listing(const Edition& edition) {
    const Definition& definition = edition.definition();
    std::string out = to_string(edition);
    if (definition.expansion) {
        out += " with expansion " + to_string(*definition.expansion);
    }
    out += definition.title.empty() ? "\n" : ": " + definition.title + '\n';
    for (const Uap& uap : definition.uaps) {
        if (!uap.name.empty()) {
            out += fmt::format("\nUAP {}, when {} is {}", uap.name, definition.uap_selector,
                               fmt::join(uap.selected_by, ", "));
        }
        out += '\n' + frn_table(edition, uap);
    }
    return out;
}

std::string change_listing(std::span<const DefinitionChange> changes) {
    std::vector<ListingRow> rows;
    for (const DefinitionChange& change : changes) {
        rows.push_back({change.place, change.what});
    }
    return aligned_rows(rows);
}

std::string rule_listing(std::span<const RuleInfo> rules) {
    std::vector<ListingRow> rows{{"Rule", "Severity", "Meaning"}};
    for (const RuleInfo& rule : rules) {
        rows.push_back({std::string(rule.id), std::string(to_string(rule.severity)),
                        rule.clause.empty() ? std::string(rule.meaning)
                                            : fmt::format("{} [{}]", rule.meaning, rule.clause)});
    }
    return aligned_rows(rows);
}

std::string requirement_listing(const Edition& edition) {
    std::vector<ListingRow> rows{{"Requirement", "Strength", "Clause", "Text"}};
    for (const Requirement* requirement : edition.requirements()) {
        const bool is_on_request =
            std::ranges::count(edition.presence_tables().on_request, requirement,
                               &CompiledPresence::requirement) > 0;
        rows.push_back({requirement->id, std::string(to_string(requirement->strength)),
                        requirement->document + ", " + requirement->clause,
                        requirement->text + (is_on_request ? " (On request.)" : "")});
    }
    return to_string(edition) + "\n\n" + aligned_rows(rows);
}

}  // namespace northmark
