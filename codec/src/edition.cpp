#include "northmark/codec/edition.hpp"

#include <algorithm>

#include "compile/compile.hpp"
#include "northmark/codec/spelling.hpp"

namespace northmark {
namespace {

bool holds_layout(const Field& field) {
    return field.shape == Shape::explicit_length ? !field.parts.empty()
                                                 : std::ranges::any_of(field.parts, holds_layout);
}

detail::UapTable compile_uap(const Edition& edition, const Uap& uap) {
    if (uap.items.size() > detail::most_slots) {
        throw DefinitionError(uap.where, "a UAP can have 63 FRNs at most");
    }
    detail::UapTable table{.uap = &uap};
    for (std::size_t slot = 0; slot < uap.items.size(); ++slot) {
        const std::string& name = uap.items[slot];
        if (name == Uap::spare) {
            continue;
        }
        const Field* item = name == Uap::rfs ? &edition.rfs() : edition.find(name);
        if (item == nullptr || item->parent != nullptr) {
            throw DefinitionError(uap.where, "the UAP names " + name + ", which is no item");
        }
        if ((table.items & bit_at(item->item)) != 0) {
            throw DefinitionError(uap.where, "the UAP names " + name + " twice");
        }
        table.slots[slot] = {item, bit_at(item->item), item->fixed_size, item->fx_step, item->item};
        table.slot_of_item[item->item] = static_cast<std::uint8_t>(slot);
        table.items |= bit_at(item->item);
        table.defined_frns |= bit_at(slot);
        table.laid_out_frns |= name == Uap::rfs || holds_layout(*item) ? bit_at(slot) : 0;
    }
    if ((table.items & ~bit_at(detail::rfs_item)) == 0) {
        throw DefinitionError(uap.where, "the UAP names no item");
    }
    table.screen_table = detail::compile_screen_table(table);
    return table;
}

/// The decoder reads as far as the selector before it knows the UAP.
void require_common_start(std::span<const detail::UapTable> tables, const Field& selector) {
    const detail::UapTable& first = tables.front();
    const std::size_t count = first.slot_of_item[selector.item] + std::size_t{1};
    for (const detail::UapTable& table : tables) {
        const auto field_of = &detail::UapSlot::field;
        const bool agrees =
            std::ranges::equal(std::span(table.slots).first(count),
                               std::span(first.slots).first(count), {}, field_of, field_of);
        if (!agrees || (table.items & bit_at(selector.item)) == 0) {
            throw DefinitionError(table.uap->where, "the UAPs must be the same as far as " +
                                                        selector.path + ", which picks one");
        }
    }
}

}  // namespace

Edition::Edition(Definition definition)
    : definition_(std::move(definition)), fields_(detail::compile_fields(definition_)) {
    resolve_selectors();
    for (const Field& item : items()) {
        index_roles(item);
    }
    compile_uaps();
    presence_ = detail::compile_presence(*this);
}

void Edition::resolve_selectors() {
    for (Field& choice : fields_) {
        if (choice.shape != Shape::choice) {
            continue;
        }
        for (const std::string& path : choice.structure->selectors) {
            const Field* selector = find(path);
            if (selector == nullptr) {
                throw DefinitionError(choice.structure->where, unknown_path_message(path));
            }
            if (selector->shape != Shape::element || selector->is_repeated() ||
                selector->choice != nullptr) {
                throw DefinitionError(choice.structure->where,
                                      path + " cannot select: it must be a single plain element");
            }
            choice.selectors.push_back(selector);
            fields_[selector->index].is_selector = true;
        }
    }
}

void Edition::index_roles(const Field& field) {
    const Role role = field.structure->role;
    if (role != Role::none) {
        by_role_[static_cast<std::size_t>(role)].push_back(&field);
    }
    for (const Field& part : field.parts) {
        index_roles(part);
    }
}

void Edition::compile_uaps() {
    if (definition_.uaps.empty()) {
        throw DefinitionError(definition_.where, "the definition has no UAP");
    }
    for (const Uap& uap : definition_.uaps) {
        uaps_.push_back(compile_uap(*this, uap));
    }
    if (uaps_.size() == 1 && definition_.uaps.front().selected_by.empty()) {
        return;
    }
    uap_selector_ = find(definition_.uap_selector);
    if (uap_selector_ == nullptr || !uap_selector_->is_direct) {
        throw DefinitionError(definition_.uaps.back().where,
                              "named UAPs need an element of an item that picks one");
    }
    fields_[uap_selector_->index].is_selector = true;
    require_common_start(uaps_, *uap_selector_);
}

const detail::UapTable* Edition::uap_table_for(std::uint64_t selector) const {
    for (const detail::UapTable& table : uaps_) {
        const std::vector<std::uint64_t>& values = table.uap->selected_by;
        if (std::ranges::find(values, selector) != values.end()) {
            return &table;
        }
    }
    return nullptr;
}

const Field* Edition::find(std::string_view path) const {
    const std::string_view prefix = std::string_view(rfs().path).substr(0, sizeof("I000"));
    if (path.starts_with(prefix)) {
        path.remove_prefix(prefix.size());
    }
    std::size_t end = path.find('/');
    const auto item = std::ranges::find(items(), path.substr(0, end), &Field::name);
    const Field* field = item == items().end() ? nullptr : &*item;
    while (field != nullptr && end != std::string_view::npos) {
        path.remove_prefix(end + 1);
        end = path.find('/');
        field = field->find_part(path.substr(0, end));
    }
    return field;
}

const Field& Edition::field(std::string_view path) const {
    const Field* found = find(path);
    if (found == nullptr) {
        throw std::invalid_argument(unknown_path_message(path));
    }
    return *found;
}

std::string Edition::unknown_path_message(std::string_view path) const {
    const std::size_t skipped = path.starts_with('I') ? 0 : sizeof("I000");
    std::vector<std::string> paths;
    for (const Field& candidate : fields_) {
        if (candidate.item != detail::rfs_item) {
            paths.push_back(candidate.path.substr(skipped));
        }
    }
    return to_string(*this) + " has no field '" + std::string(path) + "'" +
           did_you_mean(path, paths);
}

std::string to_string(const Edition& edition) {
    return to_string(edition.category()) + ' ' + to_string(edition.version());
}

}  // namespace northmark
