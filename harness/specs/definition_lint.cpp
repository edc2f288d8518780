#include "harness/specs/definition_lint.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "harness/specs/notation_writer.hpp"
#include "northmark/codec/edition.hpp"
#include "northmark/codec/fault.hpp"
#include "northmark/codec/notation.hpp"

namespace northmark {
namespace {

using Flaws = std::vector<DefinitionFlaw>;

/// Standards round a range up to a power of two, so a limit may lie one count past the bits.
bool is_out_of_reach(const Field& element, const std::optional<Limit>& limit) {
    return limit && (limit->value.to_double() < element.number_of(element.fitting.lowest - 1) ||
                     limit->value.to_double() > element.number_of(element.fitting.highest + 1));
}

void find_limit_flaws(const Field& element, Flaws& flaws) {
    const Structure& structure = *element.structure;
    if (element.allowed.lowest > element.allowed.highest) {
        flaws.push_back({structure.where, fmt::format("no value of {} is {}", element.path,
                                                      limits_notation(structure))});
    } else if (is_out_of_reach(element, structure.minimum) ||
               is_out_of_reach(element, structure.maximum)) {
        flaws.push_back({structure.where,
                         fmt::format("{} is to be {}, but its {} bits reach only from {} to {}",
                                     element.path, limits_notation(structure), element.bits,
                                     format_number(element.number_of(element.fitting.lowest)),
                                     format_number(element.number_of(element.fitting.highest)))});
    }
}

void find_role_flaws(const Edition& edition, const Field& element, Flaws& flaws) {
    const Structure& structure = *element.structure;
    const Role role = structure.role;
    const auto flag = [&](std::string_view lack) {
        flaws.push_back({structure.where, fmt::format("{} is @{}, but {}", element.path,
                                                      notation_name(role), lack)});
    };
    if ((role == Role::time || role == Role::other_time) && structure.unit != "s") {
        flag("its unit is not [s]");
    } else if (role == Role::sac && edition.fields_with(Role::sic).empty()) {
        flag("no field is @sic");
    } else if (role == Role::sic && edition.fields_with(Role::sac).empty()) {
        flag("no field is @sac");
    }
}

void find_choice_flaws(const Field& choice, Flaws& flaws) {
    std::set<std::vector<std::uint64_t>> cases;
    for (const Structure& alternative : choice.structure->parts) {
        if (!cases.insert(alternative.when).second) {
            flaws.push_back(
                {alternative.where, fmt::format("{} has the case '{}' twice", choice.path,
                                                case_notation(alternative))});
        }
    }
}

void find_uap_flaws(const Edition& edition, Flaws& flaws) {
    const std::vector<Uap>& uaps = edition.definition().uaps;
    for (const Field& item : edition.items()) {
        const auto has_item = [&](const Uap& uap) {
            return std::find(uap.items.begin(), uap.items.end(), item.name) != uap.items.end();
        };
        if (std::none_of(uaps.begin(), uaps.end(), has_item)) {
            flaws.push_back({item.structure->where, item.path + " is missing from the UAP"});
        }
    }
    std::set<std::uint64_t> taken;
    for (const Uap& uap : uaps) {
        for (const std::uint64_t value : uap.selected_by) {
            if (!taken.insert(value).second) {
                flaws.push_back({uap.where, fmt::format("{} already selects another UAP", value)});
            }
        }
    }
}

}  // namespace

std::vector<DefinitionFlaw> find_flaws(const Edition& edition) {
    Flaws flaws;
    for (const Field& field : edition.fields()) {
        if (field.shape == Shape::element) {
            find_limit_flaws(field, flaws);
            find_role_flaws(edition, field, flaws);
        } else if (field.shape == Shape::choice) {
            find_choice_flaws(field, flaws);
        }
    }
    find_uap_flaws(edition, flaws);
    return flaws;
}

}  // namespace northmark
