#include "notation/edits.hpp"

#include <algorithm>

#include "northmark/codec/spelling.hpp"
#include "notation/presence.hpp"
#include "notation/tree.hpp"

namespace northmark::detail {
namespace {

/// A field, and what holds it.
struct EditTarget {
    std::string path;
    Structure* container = nullptr;  ///< Null for an item.
    std::vector<Structure>* siblings = nullptr;
    Structure* field = nullptr;
    std::vector<Structure*> around;  ///< From the item inwards.

    /// After an edit that changes a size: what holds the field may now be misaligned, and the error
    /// is to point at the edit.
    void locate(const OutlineLine& line) const {
        for (Structure* outer : around) {
            outer->where = content_of(*outer).where = line.where();
        }
    }

    [[nodiscard]] auto position() const { return siblings->begin() + (field - siblings->data()); }
};

[[noreturn]] void refuse_edit_path(const Location& where, const Definition& definition,
                                   const EditTarget& target, std::string_view name) {
    std::vector<std::string> known;
    for (const Structure& sibling : *target.siblings) {
        if (!sibling.name.empty()) {
            known.push_back(sibling.name);
        }
    }
    throw DefinitionError(where, to_string(definition.category) + " edition " +
                                     to_string(definition.version) + " has no " + target.path +
                                     did_you_mean(name, known));
}

EditTarget read_edit_target(Scanner& scanner, Definition& definition) {
    const Location where = scanner.where();
    EditTarget target{.path = std::string(scanner.word("the path of an item or field")),
                      .siblings = &definition.items};
    std::string_view rest = target.path;
    for (std::size_t depth = 1;; ++depth) {
        check_nesting(depth, where);
        const std::string_view name = rest.substr(0, rest.find('/'));
        target.field = part_named(*target.siblings, name);
        if (target.field == nullptr) {
            refuse_edit_path(where, definition, target, name);
        }
        if (name.size() == rest.size()) {
            return target;
        }
        rest.remove_prefix(name.size() + 1);
        target.around.push_back(target.field);
        target.container = &content_of(*target.field);
        target.siblings = &target.container->parts;
    }
}

void rename_in_path(std::string& path, const std::string& before, const std::string& after) {
    if (path == before || path.starts_with(before + '/')) {
        path.replace(0, before.size(), after);
    }
}

void rename_in_selectors(std::vector<Structure>& parts, const std::string& before,
                         const std::string& after) {
    for (Structure& part : parts) {
        for (std::string& selector : part.selectors) {
            rename_in_path(selector, before, after);
        }
        rename_in_selectors(part.parts, before, after);
    }
}

void rename_everywhere(Definition& definition, const std::string& before,
                       const std::string& after) {
    rename_in_selectors(definition.items, before, after);
    rename_in_path(definition.uap_selector, before, after);
    for (Uap& uap : definition.uaps) {
        std::replace(uap.items.begin(), uap.items.end(), before, after);
    }
    const auto rename_in_term = [&](RuleExpression& term) {
        if (term.is_path()) {
            rename_in_path(term.text, before, after);
        }
    };
    for (PresenceRule& rule : definition.presence) {
        for (std::string& item : rule.items) {
            rename_in_path(item, before, after);
        }
        for (Condition& condition : rule.when) {
            rename_in_path(condition.path, before, after);
            if (condition.expression) {
                for_each_term(*condition.expression, rename_in_term);
            }
        }
        for_each_term(rule.expression, rename_in_term);
    }
}

/// How much of a spare the parts of `filling` take: bits, or in a compound, slots.
std::uint64_t room_needed_by(const Structure& filling) {
    return filling.shape == Shape::compound ? filling.parts.size() : fixed_width_of(filling);
}

}  // namespace

void edit_change(Scanner& scanner, Definition& definition, FieldReader& fields) {
    if (scanner.accept_word("rules")) {
        scanner.fail("rules cannot be changed; 'remove rules', then state them anew");
    }
    Structure& field = *read_edit_target(scanner, definition).field;
    if (scanner.at_end() && scanner.line().below.empty()) {
        scanner.fail_expecting("the attributes that change");
    }
    fields.read_changes(scanner, field);
    field.where = content_of(field).where = scanner.line().where();
}

void edit_replace(Scanner& scanner, Definition& definition, FieldReader& fields) {
    const EditTarget target = read_edit_target(scanner, definition);
    Structure& field = *target.field;
    Structure replacement = fields.read_description(scanner);
    replacement.name = field.name;
    if (replacement.title.empty()) {
        replacement.title = field.title;
    }
    inherit_roles(replacement, field);
    field = std::move(replacement);
    prune_presence_rules(definition, true);
    target.locate(scanner.line());
}

void edit_append(Scanner& scanner, Definition& definition, FieldReader& fields) {
    const EditTarget target = read_edit_target(scanner, definition);
    Structure& field = *target.field;
    scanner.expect_end();
    if (scanner.line().below.empty()) {
        scanner.fail("expected the new parts on indented lines below");
    }
    fields.read_parts(scanner.line(), content_of(field));
    field.where = content_of(field).where = scanner.line().where();
    target.locate(scanner.line());
}

void edit_fill(Scanner& scanner, Definition& definition, FieldReader& fields) {
    const bool is_after = scanner.accept_word("after");
    if (!is_after && !scanner.accept_word("before")) {
        scanner.fail_expecting("'after' or 'before'");
    }
    const Location where = scanner.where();
    const EditTarget target = read_edit_target(scanner, definition);
    scanner.expect_end();
    if (target.container == nullptr) {
        throw DefinitionError(where, "expected a field within an item; 'frn' fills a spare FRN");
    }
    Structure filling{.shape = target.container->shape};
    fields.read_parts(scanner.line(), filling);

    // Spares are used up from the named field outwards.
    std::vector<Structure>& parts = *target.siblings;
    auto gap = target.position() + (is_after ? 1 : 0);
    for (std::uint64_t needed = room_needed_by(filling); needed > 0;) {
        if (gap == (is_after ? parts.end() : parts.begin()) ||
            (is_after ? gap : gap - 1)->shape != Shape::spare) {
            throw DefinitionError(where, "too little is spare beside " + target.path);
        }
        const auto spare = is_after ? gap : gap - 1;
        if (spare->bits > needed) {
            spare->bits -= static_cast<std::uint32_t>(needed);
            break;
        }
        needed -= std::max(spare->bits, 1U);
        gap = parts.erase(spare);
    }
    const std::ptrdiff_t place = gap - parts.begin();
    const auto added = static_cast<std::ptrdiff_t>(filling.parts.size());
    for (Structure& part : filling.parts) {
        add_part(parts, std::move(part));
    }
    std::rotate(parts.begin() + place, parts.end() - added, parts.end());
}

void edit_rename(Scanner& scanner, Definition& definition, FieldReader& /*fields*/) {
    const EditTarget target = read_edit_target(scanner, definition);
    const Location where = scanner.where();
    const std::string name = read_field_name(scanner);
    scanner.expect_end();
    expect_no_children(scanner.line());
    if (part_named(*target.siblings, name) != nullptr) {
        throw DefinitionError(where, name + " is already defined");
    }
    for (Structure& sibling : *target.siblings) {
        if (sibling.valid_if && sibling.valid_if->first == target.field->name) {
            sibling.valid_if->first = name;
        }
    }
    target.field->name = name;
    rename_everywhere(definition, target.path,
                      target.path.substr(0, target.path.rfind('/') + 1) + name);
}

void edit_remove(Scanner& scanner, Definition& definition, FieldReader& /*fields*/) {
    expect_no_children(scanner.line());
    if (scanner.accept_word("rules")) {
        scanner.expect_end();
        definition.presence.clear();
        definition.requirements.clear();
        return;
    }
    if (scanner.accept_word("requirement")) {
        const Scanner before = scanner;
        if (!remove_requirement(definition,
                                requirement_id(definition.category, scanner.word("its name")))) {
            before.fail("there is no such requirement");
        }
        scanner.expect_end();
        return;
    }
    const EditTarget target = read_edit_target(scanner, definition);
    scanner.expect_end();
    if (target.container == nullptr) {
        target.siblings->erase(target.position());
        for (Uap& uap : definition.uaps) {
            std::replace(uap.items.begin(), uap.items.end(), target.path, std::string(Uap::spare));
        }
    } else {
        for (Structure& sibling : *target.siblings) {
            if (sibling.valid_if && sibling.valid_if->first == target.field->name) {
                sibling.valid_if.reset();
            }
        }
        const bool is_slot = target.container->shape == Shape::compound;
        const auto bits = static_cast<std::uint32_t>(is_slot ? 0 : fixed_width_of(*target.field));
        *target.field = {.shape = Shape::spare, .bits = bits, .where = scanner.line().where()};
    }
    prune_presence_rules(definition);
}

}  // namespace northmark::detail
