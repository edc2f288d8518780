#include "notation/tree.hpp"

#include <algorithm>
#include <utility>

namespace northmark::detail {
namespace {

bool wraps_its_content(const Structure& structure) {
    return !structure.parts.empty() &&
           (structure.shape == Shape::repetitive || structure.shape == Shape::repetitive_fx ||
            structure.shape == Shape::explicit_length);
}

bool is_plain_number(const Structure& element) {
    return element.content == Content::raw || element.content == Content::integer ||
           element.content == Content::code;
}

bool are_read_alike(const Structure& element, const Structure& model) {
    return model.shape == Shape::element && (element.content == model.content ||
                                             (is_plain_number(element) && is_plain_number(model)));
}

void inherit_message_kinds(Structure& element, const Structure& model) {
    for (const Code& known : model.codes) {
        if (known.kind == MessageKind::other) {
            continue;
        }
        for (Code& code : element.codes) {
            if (code.first == known.first && code.kind == MessageKind::other) {
                code.kind = known.kind;
            }
        }
    }
}

}  // namespace

void check_nesting(std::size_t depth, const Location& where) {
    if (depth > max_structure_depth) {
        throw DefinitionError(
            where, "parts may not nest more than " + std::to_string(max_structure_depth) + " deep");
    }
}

const Structure& content_of(const Structure& structure) {
    return wraps_its_content(structure) ? content_of(structure.parts.front()) : structure;
}

Structure& content_of(Structure& structure) {
    return const_cast<Structure&>(content_of(std::as_const(structure)));
}

const Structure* part_named(const std::vector<Structure>& parts, std::string_view name) {
    const auto found = std::find_if(parts.begin(), parts.end(),
                                    [&](const Structure& part) { return part.name == name; });
    return name.empty() || found == parts.end() ? nullptr : &*found;
}

Structure* part_named(std::vector<Structure>& parts, std::string_view name) {
    return const_cast<Structure*>(part_named(std::as_const(parts), name));
}

const Structure* field_at(const std::vector<Structure>& items, std::string_view path) {
    const std::size_t slash = path.find('/');
    const Structure* head = part_named(items, path.substr(0, slash));
    if (head == nullptr || slash == std::string_view::npos) {
        return head;
    }
    return field_at(content_of(*head).parts, path.substr(slash + 1));
}

std::uint64_t fixed_width_of(const Structure& structure) {
    if (structure.parts.empty()) {
        return structure.bits;
    }
    if (structure.shape == Shape::choice) {
        return fixed_width_of(structure.parts.front());
    }
    std::uint64_t width = 0;
    for (const Structure& part : structure.parts) {
        width += fixed_width_of(part);
    }
    return width;
}

void add_part(std::vector<Structure>& parts, Structure part) {
    constexpr std::size_t max_parts = 1024;
    if (part_named(parts, part.name) != nullptr) {
        throw DefinitionError(part.where, part.name + " is already defined");
    }
    if (parts.size() >= max_parts) {
        throw DefinitionError(part.where, "more than 1024 parts side by side");
    }
    parts.push_back(std::move(part));
}

void inherit_roles(Structure& structure, const Structure& model) {
    Structure& content = content_of(structure);
    const Structure& model_content = content_of(model);
    if (content.shape == Shape::element && content.role == Role::none &&
        are_read_alike(content, model_content)) {
        content.role = model_content.role;
        inherit_message_kinds(content, model_content);
    }
    for (Structure& part : content.parts) {
        if (const Structure* namesake = part_named(model_content.parts, part.name)) {
            inherit_roles(part, *namesake);
        }
    }
}

void prune_presence_rules(Definition& definition, bool only_of_requirements) {
    const auto is_gone = [&](const std::string& path) {
        return field_at(definition.items, path) == nullptr;
    };
    const auto is_unusable = [&](const RuleExpression& expression) {
        bool is_so = false;
        for_each_term(expression, [&](const RuleExpression& term) {
            const Structure* field =
                term.is_path() ? field_at(definition.items, term.text) : nullptr;
            is_so = is_so || (term.is_path() && field == nullptr) ||
                    (term.kind == RuleExpression::Kind::value && field != nullptr &&
                     content_of(*field).shape != Shape::element &&
                     content_of(*field).shape != Shape::choice);
        });
        return is_so;
    };
    std::vector<PresenceRule> kept;
    for (PresenceRule& rule : definition.presence) {
        const bool is_spared = only_of_requirements && rule.requirement.empty();
        const bool has_lost_items =
            !is_spared && std::erase_if(rule.items, is_gone) > 0 && rule.items.empty();
        if (is_spared || !(has_lost_items || is_unusable(rule.expression) ||
                           std::ranges::any_of(rule.when, [&](const Condition& condition) {
                               return condition.expression ? is_unusable(*condition.expression)
                                                           : is_gone(condition.path);
                           }))) {
            kept.push_back(std::move(rule));
        }
    }
    definition.presence = std::move(kept);
    std::erase_if(definition.requirements, [&](const Requirement& requirement) {
        return std::ranges::count(definition.presence, requirement.id,
                                  &PresenceRule::requirement) == 0;
    });
}

}  // namespace northmark::detail
