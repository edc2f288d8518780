#include "northmark/codec/catalog.hpp"

#include <mutex>
#include <set>

#include "category_texts.hpp"
#include "embedded.hpp"
#include "northmark/codec/edition.hpp"
#include "notation/completion.hpp"
#include "notation/upstream/upstream.hpp"

namespace northmark {
namespace {

using detail::DocumentKind;

/// An edition, and the expansion that lays out its RE item.
using EditionKey = std::pair<Version, std::optional<Version>>;

detail::Series& series_for(detail::CategoryTexts& texts, DocumentKind kind) {
    return kind == DocumentKind::expansion ? texts.expansions : texts.editions;
}

void require_version(const detail::Series& series, Version version, const std::string& kind,
                     const detail::DocumentHeader& header) {
    if (series.has(version)) {
        return;
    }
    std::string known;
    for (const Version other : series.versions()) {
        known += (known.empty() ? "; it has " : ", ") + to_string(other);
    }
    throw DefinitionError(header.where, to_string(header.category) + " has no " + kind + ' ' +
                                            to_string(version) + known);
}

void add_upstream(detail::CategoryTexts& texts, detail::UpstreamDocument document) {
    detail::Series& series = series_for(texts, document.kind);
    if (const detail::Draft* model = series.nearest(document.definition.version)) {
        detail::complete_from(document.definition, model->definition);
    } else {
        detail::assume_usual_source(document.definition);
    }
    series.add({.definition = std::move(document.definition)});
}

void add_overlay(detail::CategoryTexts& texts, std::shared_ptr<const detail::Document> overlay) {
    const detail::DocumentHeader& header = overlay->header();
    for (const Version version : header.overlaid) {
        require_version(texts.editions, version, "edition", header);
    }
    if (header.overlaid_expansion) {
        require_version(texts.expansions, *header.overlaid_expansion, "expansion", header);
    }
    texts.overlays.push_back(std::move(overlay));
}

void add_edition(detail::CategoryTexts& texts, const detail::Document& document) {
    const detail::DocumentHeader& header = document.header();
    detail::Series& series = series_for(texts, header.kind);
    detail::Draft draft;
    if (header.base) {
        const bool is_expansion = header.kind == DocumentKind::expansion;
        require_version(series, *header.base, is_expansion ? "expansion" : "edition", header);
        draft = series.draft(*header.base);
    }
    document.apply_to(draft);
    series.add(std::move(draft));
}

std::vector<EditionKey> all_edition_keys(const detail::CategoryTexts& texts) {
    const std::vector<Version> expansions = texts.expansions.versions();
    std::vector<EditionKey> keys;
    for (const Version version : texts.editions.versions()) {
        if (expansions.empty()) {
            keys.emplace_back(version, std::nullopt);
        }
        for (const Version expansion : expansions) {
            keys.emplace_back(version, expansion);
        }
    }
    return keys;
}

}  // namespace

struct Catalog::Categories {
    struct Entry {
        detail::CategoryTexts texts;
        std::map<EditionKey, std::unique_ptr<const Edition>> compiled;
    };

    /// A copy, for `add` to try its text on.
    [[nodiscard]] detail::CategoryTexts texts_of(Category category) const {
        const auto found = entries.find(category);
        return found == entries.end() ? detail::CategoryTexts{} : found->second.texts;
    }

    /// Makes `texts` those of the category, if all its editions compile.
    void commit(Category category, detail::CategoryTexts texts, const Location& where) {
        Entry fresh{.texts = std::move(texts)};
        const std::vector<EditionKey> keys = all_edition_keys(fresh.texts);
        if (keys.empty()) {
            throw DefinitionError(where, "no edition of " + to_string(category) + " is defined");
        }
        // Only the last and newest is kept: an overlay can make each of dozens large.
        std::unique_ptr<const Edition>& newest = fresh.compiled[keys.back()];
        for (const auto& [version, expansion] : keys) {
            newest = std::make_unique<const Edition>(fresh.texts.assemble(version, expansion));
        }
        Entry& entry = entries[category];
        for (auto& [key, edition] : entry.compiled) {
            if (lent.contains(edition.get())) {
                retired.push_back(std::move(edition));
            }
        }
        entry = std::move(fresh);
    }

    std::map<Category, Entry> entries;
    std::set<const Edition*> lent;                        ///< Those that `find` has returned.
    std::vector<std::unique_ptr<const Edition>> retired;  ///< Replaced, but perhaps still in use.
    std::mutex loading;
};

Catalog::Catalog() : categories_(std::make_unique<Categories>()) {
    // The paths are "cat021/2.4.def" for an edition, and "cat021/re-1.5.def" for an expansion.
    for (const detail::EmbeddedFile& file : detail::embedded_files()) {
        const std::size_t slash = file.path.find('/');
        const std::optional<Category> category = parse_category(file.path.substr(0, slash));
        if (!category) {
            continue;
        }
        std::string_view name = file.path.substr(0, file.path.rfind('.')).substr(slash + 1);
        const bool is_expansion = name.starts_with("re-");
        name.remove_prefix(is_expansion ? 3 : 0);
        detail::CategoryTexts& texts = categories_->entries[*category].texts;
        (is_expansion ? texts.expansions : texts.editions)
            .add_built_in(parse_version(name).value(), file.path);
    }
}

Catalog::Catalog(Catalog&&) noexcept = default;
Catalog& Catalog::operator=(Catalog&&) noexcept = default;
Catalog::~Catalog() = default;

std::vector<Category> Catalog::categories() const {
    std::vector<Category> known;
    known.reserve(categories_->entries.size());
    for (const auto& entry : categories_->entries) {
        known.push_back(entry.first);
    }
    return known;
}

std::vector<Version> Catalog::versions(Category category) const {
    const auto found = categories_->entries.find(category);
    return found == categories_->entries.end() ? std::vector<Version>{}
                                               : found->second.texts.editions.versions();
}

std::vector<Version> Catalog::expansions(Category category) const {
    const auto found = categories_->entries.find(category);
    return found == categories_->entries.end() ? std::vector<Version>{}
                                               : found->second.texts.expansions.versions();
}

const Edition* Catalog::find(Category category, Version version,
                             std::optional<Version> expansion) const {
    const auto found = categories_->entries.find(category);
    if (found == categories_->entries.end()) {
        return nullptr;
    }
    auto& [texts, compiled] = found->second;
    if (!texts.editions.has(version) || (expansion && !texts.expansions.has(*expansion))) {
        return nullptr;
    }
    if (const std::vector<Version> known = texts.expansions.versions();
        !expansion && !known.empty()) {
        expansion = known.back();
    }

    const std::lock_guard lock(categories_->loading);
    std::unique_ptr<const Edition>& edition = compiled[{version, expansion}];
    if (!edition) {
        edition = std::make_unique<const Edition>(texts.assemble(version, expansion));
    }
    categories_->lent.insert(edition.get());
    return edition.get();
}

const Edition* Catalog::newest(Category category) const {
    const std::vector<Version> known = versions(category);
    return known.empty() ? nullptr : find(category, known.back());
}

void Catalog::add(std::string text, std::string file) {
    const auto source =
        std::make_shared<const DefinitionText>(DefinitionText{std::move(file), std::move(text)});
    if (detail::is_upstream_text(source)) {
        detail::UpstreamDocument document = detail::read_upstream(source);
        const Category category = document.definition.category;
        const Location where = document.definition.where;
        detail::CategoryTexts texts = categories_->texts_of(category);
        add_upstream(texts, std::move(document));
        categories_->commit(category, std::move(texts), where);
        return;
    }

    const auto document = std::make_shared<const detail::Document>(source);
    const detail::DocumentHeader& header = document->header();
    detail::CategoryTexts texts = categories_->texts_of(header.category);
    if (header.kind == DocumentKind::overlay) {
        add_overlay(texts, document);
    } else {
        add_edition(texts, *document);
    }
    categories_->commit(header.category, std::move(texts), header.where);
}

}  // namespace northmark
