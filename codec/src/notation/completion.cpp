#include "notation/completion.hpp"

#include <algorithm>
#include <utility>

#include "notation/codes.hpp"
#include "notation/tree.hpp"
#include "notation/uaps.hpp"

namespace northmark::detail {
namespace {

void inherit_open_ranges(Structure& element, const Structure& model) {
    const std::vector<Code> listed = std::exchange(element.codes, {});
    std::copy_if(model.codes.begin(), model.codes.end(), std::back_inserter(element.codes),
                 [](const Code& code) { return code.last > code.first; });
    for (const Code& code : listed) {
        set_code(element, code, element.where);
    }
}

void inherit_allowed_values(Structure& structure, const Structure& model) {
    structure.may_be_empty = model.may_be_empty && structure.shape == model.shape;
    Structure& content = content_of(structure);
    const Structure& model_content = content_of(model);
    if (content.shape == Shape::element && model_content.shape == Shape::element &&
        content.bits == model_content.bits) {
        content.fixed = model_content.fixed;
        content.markers = model_content.markers;
        if (content.content == Content::code) {
            inherit_open_ranges(content, model_content);
        }
    }
    for (Structure& part : content.parts) {
        if (const Structure* namesake = part_named(model_content.parts, part.name)) {
            inherit_allowed_values(part, *namesake);
            const auto earlier = std::span(content.parts.data(), &part);
            if (namesake->valid_if &&
                std::ranges::count(earlier, namesake->valid_if->first, &Structure::name) > 0) {
                part.valid_if = namesake->valid_if;
            }
        }
    }
}

}  // namespace

void complete_from(Definition& definition, const Definition& model) {
    const bool is_same_edition = definition.version == model.version;
    for (Structure& item : definition.items) {
        if (const Structure* namesake = part_named(model.items, item.name)) {
            inherit_roles(item, *namesake);
            if (is_same_edition) {
                inherit_allowed_values(item, *namesake);
            }
        }
    }
    definition.inherits_source = model.inherits_source;
    if (is_same_edition) {
        definition.records_per_block = model.records_per_block;
        definition.presence = model.presence;
        definition.requirements = model.requirements;
        prune_presence_rules(definition);
        std::erase_if(definition.presence, [&](const PresenceRule& rule) {
            return !rule.uap.empty() && uap_named(definition, rule.uap) == nullptr;
        });
    }
}

void assume_usual_source(Definition& definition) {
    if (Structure* item = part_named(definition.items, "010");
        item != nullptr && item->shape == Shape::group) {
        inherit_roles(*item, {.shape = Shape::group,
                              .parts = {{.name = "SAC", .role = Role::sac},
                                        {.name = "SIC", .role = Role::sic}}});
    }
}

}  // namespace northmark::detail
