#include "harness/records/editions/detector.hpp"

#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>

#include "northmark/codec/catalog.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/valid_layouts.hpp"

namespace northmark {
namespace {

std::uint64_t hash_of_layout(const Field& field) {
    constexpr std::uint64_t odd = 0x9E37'79B9'7F4A'7C15;
    std::uint64_t hash = field.bits * odd + static_cast<std::uint64_t>(field.shape);
    for (const Field& part : field.parts) {
        hash = std::rotl(hash * odd, 31) + hash_of_layout(part);
    }
    return hash;
}

/// By edition: a bit for each item that another edition lays out in another way.
std::vector<std::uint64_t> varying_items_of(const std::vector<const Edition*>& editions) {
    std::map<std::string_view, std::set<std::uint64_t>> layouts;
    for (const Edition* edition : editions) {
        for (const Field& item : edition->items()) {
            layouts[item.name].insert(hash_of_layout(item));
        }
    }
    std::vector<std::uint64_t> varying;
    for (const Edition* edition : editions) {
        varying.push_back(0);
        for (const Field& item : edition->items()) {
            varying.back() |= layouts[item.name].size() > 1 ? bit_at(item.item) : 0;
        }
    }
    return varying;
}

/// The RE item, if an expansion is laid out in it.
const Field* expanded_item(const Edition& edition) {
    if (!edition.definition().expansion) {
        return nullptr;
    }
    const auto items = edition.items();
    const auto found = std::ranges::find(items, ExplicitUse::reserved_expansion,
                                         [](const Field& item) { return item.structure->use; });
    return found == items.end() ? nullptr : &*found;
}

}  // namespace

std::string EditionChoice::pin(bool for_this_source) const {
    return to_string(
        EditionPin{.category = category,
                   .source = for_this_source ? source : std::nullopt,
                   .version = edition->version(),
                   .expansion = has_expansion ? edition->definition().expansion : std::nullopt});
}

Detector::Detector(const Catalog& catalog, const EditionPin& pin)
    : catalog_(&catalog),
      pin_(pin),
      versions_(catalog.versions(pin.category)),
      expansions_(catalog.expansions(pin.category)) {
    follow_leaders();
}

void Detector::follow_leaders() {
    const Version version = pin_.version.value_or(versions_.leader());
    std::optional<Version> expansion = pin_.expansion;
    if (!expansion && !expansions_.candidates().empty()) {
        expansion = expansions_.leader();
    }
    if (edition_ == nullptr || edition_->version() != version ||
        edition_->definition().expansion != expansion) {
        edition_ = catalog_->find(pin_.category, version, expansion);
    }
}

Detector::Trial Detector::try_block(const Edition& edition, const Block& block,
                                    ValidLayouts* layouts, BlockReading* reading) {
    if (layouts != nullptr && layouts->find_all(block)) {
        return {};
    }
    const Field* expansion = expanded_item(edition);
    Trial trial;
    const BlockEnd end = for_each_record(edition, block, [&](const Record& record) {
        faults_.clear();
        check_record(record, faults_);
        if (expansion != nullptr && record.has(*expansion) && !trial.expansion) {
            trial.expansion = Fit::clean;
        }
        if (reading != nullptr) {
            reading->add(record, faults_, expansion);
        }
        // A layout that is learnt stands for a trial without an expansion.
        if (layouts != nullptr && !trial.expansion && has_only_legal_values(faults_)) {
            layouts->learn(record);
        }
        for (const Fault& fault : faults_) {
            const bool is_in_expansion =
                trial.expansion && fault.field != nullptr && fault.field->item == expansion->item;
            Fit& fit = is_in_expansion ? *trial.expansion : trial.items;
            fit = std::max(fit, fit_of(fault));
        }
    });
    if (end.fault && !end.is_in_last_record) {
        trial.items = std::max(trial.items, fit_of(*end.fault));
    }
    if (reading != nullptr) {
        reading->fit = trial.items;
        if (end.fault && end.fault->rule == Rule::item_truncated && end.fault->field != nullptr) {
            reading->truncated = {&edition.items()[std::min<std::size_t>(
                                      end.fault->field->item, edition.items().size() - 1)],
                                  end.fault->offset - block.offset};
        }
    }
    return trial;
}

/// Trying every edition on every block would be slow. After the first blocks, those with a fault
/// under the leader are all tried, up to a limit, and of the rest a sample; 0 skips the block.
std::uint64_t Detector::weight_of(const Trial& trial) {
    constexpr std::uint64_t broken_tried_singly = 20'000;
    constexpr std::uint64_t odd_tried_singly = 500;
    constexpr std::uint64_t thinned_from = 8000;
    const std::uint64_t one_in = observed_ < thinned_from || trial.items != Fit::clean ? 61 : 1021;
    const bool is_broken = trial.items == Fit::broken || trial.expansion == Fit::broken;
    const bool is_odd = !is_broken && trial.items != Fit::clean;
    if (observed_ <= first_blocks || (is_broken && ++broken_seen_ <= broken_tried_singly) ||
        (is_odd && ++odd_seen_ <= odd_tried_singly)) {
        return 1;
    }
    return observed_ % one_in == 0 ? one_in : 0;
}

void Detector::observe(const Block& block, ValidLayouts* layouts) {
    ++observed_;
    const Trial leading = try_block(*edition_, block, layouts);
    has_expansion_ = has_expansion_ || leading.expansion.has_value();
    if (const std::uint64_t weight = weight_of(leading); weight != 0) {
        enter(block, leading, weight);
        follow_leaders();
    }
}

void Detector::read_under_all(const Block& block) {
    if (version_candidates_.empty()) {
        for (const Version version : versions_.candidates()) {
            version_candidates_.push_back(catalog_->find(pin_.category, version, pin_.expansion));
        }
        varying_items_ = varying_items_of(version_candidates_);
    }
    readings_.resize(version_candidates_.size());
    for (std::size_t index = 0; index < readings_.size(); ++index) {
        BlockReading& reading = readings_[index];
        const Edition& edition = *version_candidates_[index];
        reading.clear();
        if (try_block(edition, block, nullptr, &reading).items != Fit::broken) {
            for_each_record(edition, block, [&](const Record& record) {
                reading.add_layouts(record, expanded_item(edition), varying_items_[index]);
            });
        }
    }
}

void Detector::enter(const Block& block, const Trial& leading, std::uint64_t weight) {
    read_under_all(block);
    versions_.enter(readings_, weight);
    if (!leading.expansion || leading.items == Fit::broken) {
        return;
    }
    std::vector<BlockReading> fits;
    for (const Version expansion : expansions_.candidates()) {
        const Edition* candidate = catalog_->find(pin_.category, edition_->version(), expansion);
        fits.push_back(
            {.fit = try_block(*candidate, block, nullptr).expansion.value_or(Fit::broken)});
    }
    expansions_.enter(fits, weight);
}

EditionChoice Detector::choice() const {
    EditionChoice choice{.category = pin_.category,
                         .source = pin_.source,
                         .edition = edition_,
                         .is_pinned = pin_.version.has_value(),
                         .also_fitting = versions_.as_good_as(edition_->version()),
                         .fitting_better = versions_.better_than(edition_->version()),
                         .has_expansion = has_expansion_};
    if (!choice.is_pinned && versions_.candidates().size() > 1) {
        choice.does_none_fit = versions_.does_none_fit();
        choice.rivals = versions_.rivals_of(edition_->version());
    }
    if (versions_.does_none_fit()) {
        choice.fitting_better.clear();
    }
    if (has_expansion_) {
        choice.expansions_fitting_better =
            expansions_.better_than(*edition_->definition().expansion);
    }
    return choice;
}

std::vector<std::string> edition_warnings(std::span<const EditionChoice> choices) {
    constexpr std::size_t most_warnings = 20;
    std::vector<std::string> warnings;
    for (const EditionChoice& choice : choices) {
        const std::string sender = to_string(choice.category) +
                                   (choice.source ? " from " + to_string(*choice.source) : "");
        const Version used = choice.edition->version();
        const bool is_only_source =
            std::ranges::count(choices, choice.category, &EditionChoice::category) == 1;
        const auto pin = [&](Version version) {
            return to_string(EditionPin{choice.category,
                                        is_only_source ? std::nullopt : choice.source, version});
        };
        if (choice.does_none_fit) {
            warnings.push_back(
                fmt::format("{}: no edition fits. It was read as {}, so its values may be wrong. "
                            "The data is faulty, or its definition must be loaded with --specs",
                            sender, to_string(used)));
        } else if (!choice.rivals.empty()) {
            warnings.push_back(
                fmt::format("{}: the edition is not certain. It was read as {}, and {} would give "
                            "other values. Choose with --edition {} or --edition {}",
                            sender, to_string(used), to_string(choice.rivals.front()), pin(used),
                            pin(choice.rivals.front())));
        }
        if (warnings.size() == most_warnings) {
            break;
        }
    }
    return warnings;
}

bool differs_by_edition(const Catalog& catalog, Category category, const Field& field) {
    const Field* item = &field;
    while (item->parent != nullptr) {
        item = item->parent;
    }
    return std::ranges::any_of(catalog.versions(category), [&](Version version) {
        const Field* namesake = catalog.find(category, version)->find(item->name);
        return namesake != nullptr && item->shape != Shape::explicit_length &&
               hash_of_layout(*namesake) != hash_of_layout(*item);
    });
}

}  // namespace northmark
