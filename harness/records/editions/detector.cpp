#include "harness/records/editions/detector.hpp"

#include <algorithm>

#include "northmark/codec/catalog.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/valid_layouts.hpp"

namespace northmark {
namespace {

Fit fit_of(const Fault& fault) {
    switch (fault.rule) {
        case Rule::fspec_empty:
        case Rule::fspec_spare:
        case Rule::uap_selector:
        case Rule::rfs_invalid:
        case Rule::item_truncated:
        case Rule::item_extent:
        case Rule::item_subfield:
        case Rule::item_length:
            return Fit::broken;
        case Rule::field_range:
        case Rule::message_type:
            return Fit::faulty;
        case Rule::field_code:
        case Rule::field_spare:
            return Fit::doubtful;
        default:
            return Fit::clean;
    }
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

bool has_only_valid_layouts(const Block& block, ValidLayouts& layouts) {
    std::size_t begin = block_header_size;
    while (const RecordLayout* layout = layouts.find(block, begin)) {
        begin += layout->size();
        if (begin == block.octets.size()) {
            return true;
        }
    }
    return false;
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
                                    ValidLayouts* layouts) {
    if (layouts != nullptr && has_only_valid_layouts(block, *layouts)) {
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
        // A layout that is learnt stands for a trial without an expansion.
        if (layouts != nullptr && faults_.empty() && !trial.expansion) {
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
    return trial;
}

/// Trying every edition on every block would be slow. After the first blocks, those that break
/// the leader are all tried, up to a limit, and of the rest a sample; 0 skips the block.
std::uint64_t Detector::weight_of(const Trial& trial) {
    constexpr std::uint64_t broken_tried_singly = 20'000;
    constexpr std::uint64_t one_in = 61;
    const bool is_broken = trial.items == Fit::broken || trial.expansion == Fit::broken;
    if (observed_ <= first_blocks || (is_broken && ++broken_seen_ <= broken_tried_singly)) {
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

void Detector::enter(const Block& block, const Trial& leading, std::uint64_t weight) {
    if (version_candidates_.empty()) {
        for (const Version version : versions_.candidates()) {
            version_candidates_.push_back(catalog_->find(pin_.category, version, pin_.expansion));
        }
    }
    fits_.clear();
    for (const Edition* candidate : version_candidates_) {
        fits_.push_back(candidate == edition_ ? leading.items : try_block(*candidate, block).items);
    }
    versions_.enter(fits_, weight);
    if (!leading.expansion || leading.items == Fit::broken) {
        return;
    }
    fits_.clear();
    for (const Version expansion : expansions_.candidates()) {
        const Edition* candidate = catalog_->find(pin_.category, edition_->version(), expansion);
        fits_.push_back(try_block(*candidate, block).expansion.value_or(Fit::broken));
    }
    expansions_.enter(fits_, weight);
}

EditionChoice Detector::choice() const {
    EditionChoice choice{.category = pin_.category,
                         .source = pin_.source,
                         .edition = edition_,
                         .is_pinned = pin_.version.has_value(),
                         .also_fitting = versions_.as_good_as(edition_->version()),
                         .fitting_better = versions_.better_than(edition_->version()),
                         .has_expansion = has_expansion_};
    if (has_expansion_) {
        choice.expansions_fitting_better =
            expansions_.better_than(*edition_->definition().expansion);
    }
    return choice;
}

}  // namespace northmark
