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

void prune_presence_rules(Definition& definition) {
    const auto is_gone = [&](const std::string& path) {
        return field_at(definition.items, path) == nullptr;
    };
    for (PresenceRule& rule : definition.presence) {
        std::erase_if(rule.items, is_gone);
    }
    std::erase_if(definition.presence, [&](const PresenceRule& rule) {
        return rule.items.empty() ||
               std::any_of(rule.when.begin(), rule.when.end(),
                           [&](const Condition& condition) { return is_gone(condition.path); });
    });
}

}  // namespace northmark::detail
