#include "harness/records/editions/editions.hpp"

#include <algorithm>

#include "northmark/codec/catalog.hpp"

namespace northmark {

namespace {

bool opens_with_source(const Edition& edition) {
    const auto sacs = edition.fields_with(Role::sac);
    return !sacs.empty() && sacs.front()->unit == edition.uap_tables().front().slots.front().field;
}

std::optional<Source> source_in(std::uint32_t octets) {
    if (octets == no_leading_octets) {
        return std::nullopt;
    }
    return Source{static_cast<std::uint8_t>(octets >> 8), static_cast<std::uint8_t>(octets)};
}

}  // namespace

std::optional<Source> leading_source(const Edition& edition, const Block& block) {
    return opens_with_source(edition) ? source_in(leading_octets(block)) : std::nullopt;
}

Editions::Editions(const Catalog& catalog, std::vector<EditionPin> pins)
    : catalog_(&catalog), pins_(std::move(pins)) {
    std::ranges::stable_partition(pins_, [](const EditionPin& pin) { return !pin.source; });
}

EditionPin Editions::pin_for(Category category, std::optional<Source> source) const {
    EditionPin merged{.category = category, .source = source};
    for (const EditionPin& pin : pins_) {
        if (pin.category == category && (!pin.source || pin.source == source)) {
            merged.version = pin.version ? pin.version : merged.version;
            merged.expansion = pin.expansion ? pin.expansion : merged.expansion;
        }
    }
    return merged;
}

const Edition* Editions::preferred(Category category, std::optional<Source> source) const {
    const std::vector<Version> versions = catalog_->versions(category);
    if (versions.empty()) {
        return nullptr;
    }
    const EditionPin pin = pin_for(category, source);
    return catalog_->find(category, pin.version.value_or(versions.back()), pin.expansion);
}

void Editions::open_category(Category category) {
    CategoryState& state = categories_[number_of(category)];
    state.is_opened = true;
    state.newest = catalog_->newest(category);
    state.opens_with_source = state.newest != nullptr && opens_with_source(*state.newest);
    if (state.newest != nullptr && catalog_->versions(category).size() == 1 &&
        catalog_->expansions(category).size() <= 1) {
        SourceState& only = find_or_add({category, std::nullopt});
        only.is_settled = true;
        state.sole = &only.detector.edition();
    }
}

Editions::SourceState& Editions::find_or_add(SourceKey key) {
    auto found = sources_.find(key);
    if (found != sources_.end()) {
        return found->second;
    }
    const bool has_own_pin = std::ranges::any_of(pins_, [&](const EditionPin& pin) {
        return pin.category == key.first && pin.source == key.second;
    });
    if (sources_.size() >= most_sources && key.second && !has_own_pin) {
        return find_or_add({key.first, std::nullopt});
    }
    const Detector detector(*catalog_, pin_for(key.first, key.second));
    return sources_.emplace(key, SourceState{detector}).first->second;
}

Editions::SourceState* Editions::state_of(const Block& block) {
    CategoryState& category = categories_[number_of(block.category())];
    if (!category.is_opened) {
        open_category(block.category());
    }
    if (category.newest == nullptr || category.sole != nullptr) {
        return nullptr;
    }
    const std::uint32_t source =
        category.opens_with_source ? leading_octets(block) : no_leading_octets;
    if (category.last == nullptr || source != category.last_source) {
        category.last = &find_or_add({block.category(), source_in(source)});
        category.last_source = source;
    }
    category.settled = category.last->is_settled ? &category.last->detector.edition() : nullptr;
    return category.last;
}

[[gnu::flatten]] const Edition* Editions::choose(const Block& block) {
    SourceState* state = state_of(block);
    if (state == nullptr) {
        return categories_[number_of(block.category())].sole;
    }
    if (!state->is_settled) {
        state->detector.observe(block);
        state->is_settled = state->detector.blocks_observed() >= Detector::first_blocks;
    }
    return &state->detector.edition();
}

[[gnu::flatten]] bool Editions::observe_each(const Packet& packet) {
    bool has_unsettled = false;
    BlockReader blocks(packet.payload);
    while (const auto block = blocks.next()) {
        SourceState* state = state_of(*block);
        if (state != nullptr && !state->is_settled) {
            show(*block, state->detector);
            has_unsettled = true;
        }
    }
    return has_unsettled;
}

void Editions::show(const Block& block, Detector& detector) {
    const bool is_long_run = detector.blocks_observed() >= Detector::first_blocks;
    detector.observe(
        block,
        is_long_run
            ? &valid_layouts_.try_emplace(&detector.edition(), LayoutScope::values).first->second
            : nullptr);
}

void Editions::survey(PacketSource& packets, std::uint64_t most_octets) {
    std::uint64_t octets = 0;
    while (const Packet* packet = octets < most_octets ? packets.next() : nullptr) {
        observe(*packet);
        octets += packet->payload.size();
    }
    for (auto& [key, state] : sources_) {
        state.is_settled = true;
    }
}

std::vector<EditionChoice> Editions::choices() const {
    std::vector<EditionChoice> all;
    all.reserve(sources_.size());
    for (const auto& [key, state] : sources_) {
        all.push_back(state.detector.choice());
    }
    return all;
}

std::optional<EditionChoice> Editions::choice_for(Category category,
                                                  std::optional<Source> source) const {
    auto found = sources_.find({category, source});
    if (found == sources_.end()) {
        // The source never opened a block. The entry without a source sorts first.
        found = sources_.lower_bound({category, std::nullopt});
    }
    if (found == sources_.end() || found->first.first != category) {
        return std::nullopt;
    }
    return found->second.detector.choice();
}

}  // namespace northmark
