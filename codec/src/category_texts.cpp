#include "category_texts.hpp"

#include <algorithm>
#include <set>

#include "embedded.hpp"
#include "northmark/codec/edition.hpp"
#include "notation/tree.hpp"

namespace northmark::detail {
namespace {

void lay_out_expansion(Definition& definition, const Definition& expansion) {
    for (Structure& item : definition.items) {
        if (item.use == ExplicitUse::reserved_expansion && item.parts.empty()) {
            Structure& layout = item.parts.emplace_back(expansion.items.front());
            layout.name.clear();
            layout.title.clear();
            definition.expansion = expansion.version;
        }
    }
    if (definition.expansion && !expansion.requirements.empty()) {
        // An expansion serves every edition, and some lack the items that its rules name.
        Definition added{.items = definition.items,
                         .presence = expansion.presence,
                         .requirements = expansion.requirements};
        prune_presence_rules(added);
        std::ranges::move(added.presence, std::back_inserter(definition.presence));
        std::ranges::move(added.requirements, std::back_inserter(definition.requirements));
    }
}

bool overlay_applies(const DocumentHeader& overlay, const Definition& definition) {
    const std::vector<Version>& versions = overlay.overlaid;
    return (versions.empty() ||
            std::find(versions.begin(), versions.end(), definition.version) != versions.end()) &&
           (!overlay.overlaid_expansion || overlay.overlaid_expansion == definition.expansion);
}

}  // namespace

void Series::add_built_in(Version version, std::string_view path) {
    built_in_[version].path = path;
}

void Series::add(Draft draft) {
    const Version version = draft.definition.version;
    added_[version] = std::make_shared<const Draft>(std::move(draft));
}

bool Series::has(Version version) const {
    return built_in_.contains(version) || added_.contains(version);
}

std::vector<Version> Series::versions() const {
    std::set<Version> all;
    for (const auto& entry : built_in_) {
        all.insert(entry.first);
    }
    for (const auto& entry : added_) {
        all.insert(entry.first);
    }
    return {all.begin(), all.end()};
}

const Draft& Series::draft(Version version) {
    const auto added = added_.find(version);
    return added == added_.end() ? built_in(version) : *added->second;
}

const Draft* Series::nearest(Version version) {
    const std::vector<Version> known = versions();
    if (known.empty()) {
        return nullptr;
    }
    const auto later = std::upper_bound(known.begin(), known.end(), version);
    return &draft(later == known.begin() ? *later : *(later - 1));
}

const Draft& Series::built_in(Version version) {
    BuiltIn& entry = built_in_.at(version);
    if (!entry.parsed) {
        const Document document(embedded_text(entry.path));
        const std::optional<Version> base = document.header().base;
        Draft parsed = base ? built_in(*base) : Draft{};
        document.apply_to(parsed);
        entry.parsed = std::make_shared<const Draft>(std::move(parsed));
    }
    return *entry.parsed;
}

Definition CategoryTexts::assemble(Version version, std::optional<Version> expansion) {
    const Draft& edition = editions.draft(version);
    Definition definition = edition.definition;
    if (expansion) {
        lay_out_expansion(definition, expansions.draft(*expansion).definition);
    }
    for (const auto& overlay : overlays) {
        if (!overlay_applies(overlay->header(), definition)) {
            continue;
        }
        const bool may_pass_over = edition.is_rare && overlay->header().overlaid.empty();
        Draft overlaid{may_pass_over ? Definition(definition) : std::move(definition),
                       edition.vocabulary};
        try {
            overlay->apply_to(overlaid);
            if (may_pass_over) {
                static_cast<void>(Edition(overlaid.definition));
            }
            definition = std::move(overlaid.definition);
        } catch (const DefinitionError&) {
            // The overlay may have been written before that edition was built in.
            if (!may_pass_over) {
                throw;
            }
        }
    }
    return definition;
}

}  // namespace northmark::detail
