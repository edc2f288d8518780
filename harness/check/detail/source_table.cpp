#include "harness/check/detail/source_table.hpp"

#include <algorithm>
#include <map>
#include <set>

#include <fmt/core.h>

#include "northmark/codec/catalog.hpp"
#include "reports/model/merge.hpp"

namespace northmark::check_detail {
namespace {

/// A source that never opens a block has the choice of its category's first.
const EditionChoice* choice_among(std::span<const EditionChoice> choices,
                                  const CheckedSource& source) {
    const auto of_category =
        std::ranges::equal_range(choices, source.category, {}, &EditionChoice::category);
    const auto own =
        std::ranges::lower_bound(of_category, source.source, {}, &EditionChoice::source);
    if (own != of_category.end() && own->source == source.source) {
        return &*own;
    }
    return of_category.empty() ? nullptr : &of_category.front();
}

}  // namespace

void SourceTable::add(const EmitterRun& run) {
    Row& row = row_for(run.edition, run.sender);
    row.source.blocks += run.blocks;
    row.source.records += run.records;
    row.is_in_this_input = true;
}

SourceTable::Row& SourceTable::row_for(const Edition* edition, Emitter sender) {
    const RowKey key{edition, sender.code()};
    if (const auto found = places_.find(key); found != places_.end()) [[likely]] {
        return rows_[found->second];
    }
    if (rows_.size() >= most_rows && sender.source) {
        return row_for(edition, {sender.category});
    }
    places_.emplace(key, rows_.size());
    Row& row = rows_.emplace_back(Row{edition, {*sender.category, sender.source}});
    if (edition != nullptr) {
        row.source.edition = edition->version();
    }
    return row;
}

void SourceTable::note_fault(Category category, const Fault& fault) {
    Errors& errors = errors_[number_of(category)];
    const Fit fit = fit_of(fault);
    if (fit == Fit::broken) {
        errors = Errors::in_structure;
    } else if (fit != Fit::clean && fault.field != nullptr) {
        const auto [known, is_new] = differs_by_edition_.try_emplace(fault.field);
        known->second =
            is_new ? differs_by_edition(catalog_, category, *fault.field) : known->second;
        errors = std::max({errors, known->second ? Errors::in_structure : Errors::none,
                           fit == Fit::faulty ? Errors::in_values : Errors::none});
    }
}

/// Errors in values that all editions read alike are worth a hint only against a pin.
bool SourceTable::doubts(const EditionChoice& choice) const {
    const bool has_others = catalog_.versions(choice.category).size() > 1 ||
                            catalog_.expansions(choice.category).size() > 1;
    const Errors least = choice.is_pinned ? Errors::in_values : Errors::in_structure;
    return has_others && errors_[number_of(choice.category)] >= least;
}

void SourceTable::end_input(std::span<const EditionChoice> choices) {
    for (Row& row : rows_) {
        if (std::exchange(row.is_in_this_input, false)) {
            if (const EditionChoice* choice = choice_among(choices, row.source)) {
                take_choice(row, *choice);
            }
        }
    }
    for (const EditionChoice& choice : choices) {
        if (doubts(choice) && hints_.size() < most_hints) {
            add_hint(choice,
                     std::ranges::count(choices, choice.category, &EditionChoice::category) == 1);
        }
    }
    for (std::string& warning : edition_warnings(choices)) {
        if (warnings_.size() < most_hints && std::ranges::count(warnings_, warning) == 0) {
            warnings_.push_back(std::move(warning));
        }
    }
    errors_ = {};
}

void SourceTable::take_choice(Row& row, const EditionChoice& choice) const {
    if (row.choice) {
        std::erase_if(row.source.also_fit, [&](Version other) {
            return std::ranges::count(choice.also_fitting, other) == 0;
        });
        return;
    }
    row.choice = choice;
    row.source.also_fit = choice.also_fitting;
    if (choice.is_pinned) {
        row.source.basis = EditionBasis::pinned;
    } else if (catalog_.versions(choice.category).size() == 1) {
        row.source.basis = EditionBasis::sole;
    }
}

void SourceTable::add_hint(const EditionChoice& choice, bool is_only_source) {
    EditionPin pin{choice.category, is_only_source ? std::nullopt : choice.source,
                   choice.edition->version()};
    std::string used = choice.is_pinned ? "the pinned edition " : "the detected edition ";
    std::string clause;
    if (!choice.fitting_better.empty()) {
        pin.version = choice.fitting_better.front();
        used += to_string(choice.edition->version());
        clause = fmt::format("edition {} fits better", to_string(*pin.version));
    } else if (!choice.expansions_fitting_better.empty()) {
        pin.expansion = choice.expansions_fitting_better.front();
        used = "expansion " + to_string(*choice.edition->definition().expansion);
        clause = fmt::format("expansion {} fits better", to_string(*pin.expansion));
    } else {
        return;
    }
    std::string note = fmt::format(
        "{}{} has errors under {}; {}: --edition {}", to_string(choice.category),
        choice.source ? " from " + to_string(*choice.source) : "", used, clause, to_string(pin));
    if (std::ranges::count(hints_, note, &Hint::note) == 0) {
        hints_.push_back({{choice.category, choice.source}, std::move(note), std::move(clause)});
    }
}

void SourceTable::fill_sources(CheckResult& result) const {
    std::map<Category, std::set<const Edition*>> editions;
    for (const Row& row : rows_) {
        editions[row.source.category].insert(row.edition);
    }
    CheckResult part;
    for (const Row& row : rows_) {
        CheckedSource& source = part.sources.emplace_back(row.source);
        if (row.choice && source.basis == EditionBasis::detected && !row.choice->does_none_fit) {
            source.pin_flag = "--edition " + row.choice->pin(editions[source.category].size() > 1);
        }
        part.blocks += source.blocks;
        part.records += source.records;
    }
    std::ranges::stable_sort(part.sources, {}, [](const CheckedSource& source) {
        return std::pair(source.category, source.source);
    });
    // Merging joins the rows that differ only in their expansion.
    merge_into(result, part);
}

void SourceTable::add_hints(CheckResult& result) const {
    result.notes.insert(result.notes.end(), warnings_.begin(), warnings_.end());
    for (const Hint& hint : hints_) {
        result.notes.push_back(hint.note);
        const auto first = std::ranges::find_if(result.findings, [&](const ListedFinding& finding) {
            return finding.severity == Severity::error &&
                   Emitter{finding.category, finding.source} == hint.sender;
        });
        if (first != result.findings.end()) {
            first->message += "; " + hint.clause;
        }
    }
}

}  // namespace northmark::check_detail
