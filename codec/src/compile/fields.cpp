#include <algorithm>

#include "compile/compile.hpp"
#include "northmark/codec/block.hpp"

namespace northmark::detail {
namespace {

constexpr std::size_t deepest_nesting = 32;
constexpr std::uint32_t widest_field = largest_block_size * 8;

const Structure& rfs_structure() {
    static const Structure rfs{.name = Uap::rfs,
                               .title = "Random field sequencing",
                               .shape = Shape::repetitive,
                               .parts = {Structure{.shape = Shape::compound}}};
    return rfs;
}

/// Stands in for the default of a choice that states none: the bits, raw.
const Structure& raw_alternative() {
    static const Structure raw;
    return raw;
}

std::size_t count_fields(const Structure& structure, std::size_t depth) {
    if (depth > deepest_nesting) {
        throw DefinitionError(structure.where, "fields nest more than 32 deep");
    }
    std::size_t count = structure.shape == Shape::choice ? 2 : 1;
    for (const Structure& part : structure.parts) {
        count += count_fields(part, depth + 1);
    }
    return count;
}

[[noreturn]] void refuse_field(const Field& field, const std::string& cause) {
    const Field* placed = &field;
    while (!placed->structure->where.source && placed->parent != nullptr) {
        placed = placed->parent;
    }
    throw DefinitionError(placed->structure->where, field.path + ' ' + cause);
}

void require_whole_octets(const Field& field, std::uint32_t bits, const std::string& what) {
    if (bits == 0 || bits % 8 != 0) {
        refuse_field(field, what + std::to_string(bits) + " bits, which is not whole octets");
    }
}

void require_distinct_names(const Field& parent, std::span<const Field> parts) {
    for (auto part = parts.begin(); part != parts.end(); ++part) {
        const std::string& name = part->structure->name;
        const bool needs_name = part->shape != Shape::spare && part->shape != Shape::fx;
        if (needs_name && name.empty()) {
            refuse_field(parent, "has a part without a name");
        }
        if (needs_name && std::ranges::find(parts.begin(), part, name, &Field::name) != part) {
            refuse_field(*part, "is defined twice");
        }
    }
}

bool has_equal_parts(const Field& extended) {
    const std::vector<std::uint32_t>& ends = extended.part_ends;
    const auto differs = [&](std::uint32_t end, std::uint32_t next) {
        return next - end != ends.front();
    };
    return std::ranges::adjacent_find(ends, differs) == ends.end();
}

void place_in_word(Field& element) {
    const std::uint32_t end = element.bit_offset % word_bits + element.bits;
    if (element.is_direct && end <= word_bits) {
        element.word_shift = word_bits - end;
        element.word_mask = network_order(low_bits(element.bits) << element.word_shift);
    }
}

/// Lays fields out. `fields_` never grows past what is reserved, so pointers into it hold.
class FieldCompiler {
public:
    explicit FieldCompiler(const Definition& definition) : definition_(definition) {}

    std::vector<Field> compile() && {
        std::size_t count = count_fields(rfs_structure(), 0);
        for (const Structure& item : definition_.items) {
            count += count_fields(item, 0);
        }
        fields_.reserve(count);
        for (const Structure& item : definition_.items) {
            add_item(item, fields_.size());
        }
        Field& rfs = add_item(rfs_structure(), rfs_item);
        add_parts(rfs).front().unit = &rfs;
        const std::span<Field> items(fields_.data(), definition_.items.size());
        require_distinct_names(rfs, items);
        for (Field& item : items) {
            lay_out_unit(item);
        }
        return std::move(fields_);
    }

private:
    Field& add(const Structure& structure) {
        Field& field = fields_.emplace_back();
        field.index = static_cast<std::uint32_t>(fields_.size() - 1);
        field.structure = &structure;
        field.shape = structure.shape;
        field.name = structure.name;
        return field;
    }

    Field& add_item(const Structure& structure, std::size_t index) {
        Field& item = add(structure);
        item.item = static_cast<std::uint8_t>(index);
        item.path = 'I' + to_string(definition_.category).substr(3) + '/' + structure.name;
        item.unit = &item;
        return item;
    }

    void add_part(const Field& parent, const Structure& structure) {
        Field& part = add(structure);
        part.parent = &parent;
        part.item = parent.item;
        part.unit = parent.unit;
        part.choice = parent.shape == Shape::choice ? &parent : parent.choice;
        part.path = structure.name.empty() ? parent.path : parent.path + '/' + structure.name;
        if (parent.shape == Shape::choice || parent.shape == Shape::explicit_length) {
            part.name = parent.name;
        }
    }

    /// The default of a choice comes last.
    std::span<Field> add_parts(Field& parent) {
        const std::size_t first = fields_.size();
        const bool is_choice = parent.shape == Shape::choice;
        const Structure* fallback = &raw_alternative();
        for (const Structure& part : parent.structure->parts) {
            if (is_choice && part.when.empty()) {
                fallback = &part;
            } else {
                add_part(parent, part);
            }
        }
        if (is_choice) {
            add_part(parent, *fallback);
        }
        const std::span<Field> parts = std::span(fields_).subspan(first);
        parent.parts = parts;
        return parts;
    }

    void lay_out_unit(Field& unit) {
        unit.unit = &unit;
        if (unit.shape == Shape::compound) {
            lay_out_compound(unit);
        } else if (unit.shape == Shape::explicit_length) {
            lay_out_explicit(unit);
        } else if (unit.shape == Shape::repetitive || unit.shape == Shape::repetitive_fx) {
            lay_out_repetitive(unit);
        } else if (unit.shape == Shape::extended) {
            lay_out_extended(unit);
        } else {
            lay_out_fixed(unit, 0);
            require_whole_octets(unit, unit.bits, "has ");
            unit.fixed_size = unit.bits / 8;
        }
    }

    void lay_out_compound(Field& compound) {
        const std::size_t indicator_octets = compound.structure->indicator_octets;
        const std::size_t slots = indicator_octets == 0 ? most_slots : indicator_octets * 8;
        const std::span<Field> subfields = add_parts(compound);
        if (indicator_octets > word_octets || subfields.size() > slots) {
            refuse_field(compound, "has more subfields than its indicator can select");
        }
        require_distinct_names(compound, subfields);
        for (std::size_t slot = 0; slot < subfields.size(); ++slot) {
            subfields[slot].slot = static_cast<std::uint8_t>(slot);
            if (subfields[slot].shape != Shape::spare) {
                compound.defined_slots |= bit_at(slot);
                lay_out_unit(subfields[slot]);
            }
        }
    }

    void lay_out_explicit(Field& item) {
        const std::span<Field> layout = add_parts(item);
        if (layout.size() > 1) {
            refuse_field(item, "has more than one layout");
        }
        if (!layout.empty()) {
            lay_out_unit(layout.front());
        }
    }

    void lay_out_repetitive(Field& unit) {
        const std::span<Field> body = add_parts(unit);
        if (body.size() != 1) {
            refuse_field(unit, "must repeat one element or one group");
        }
        const bool is_counted = unit.shape == Shape::repetitive;
        unit.stride = 1;  // Marks the unit as repetitive while its body is laid out.
        lay_out_fixed(body.front(), is_counted ? 8 : 0);
        const std::uint32_t bits = body.front().bits + (is_counted ? 0 : 1);
        require_whole_octets(unit, bits, is_counted ? "repeats " : "repeats, with its FX, ");
        unit.stride = bits / 8;
        unit.fx_step = is_counted ? 0 : unit.stride;
    }

    void lay_out_extended(Field& unit) {
        lay_out_side_by_side(unit);
        for (const Field& part : unit.parts) {
            if (part.shape == Shape::fx || &part == &unit.parts.back()) {
                require_whole_octets(part, part.bit_offset + part.bits, "ends a part after ");
                unit.part_ends.push_back(part.end_octet);
            }
        }
        unit.ends_with_fx = unit.parts.back().shape == Shape::fx;
        unit.end_octet = unit.part_ends.front();
        unit.fx_step = unit.ends_with_fx && has_equal_parts(unit) ? unit.end_octet : 0;
    }

    void lay_out_side_by_side(Field& group) {
        const std::span<Field> parts = add_parts(group);
        if (parts.empty()) {
            refuse_field(group, "has no parts");
        }
        require_distinct_names(group, parts);
        for (Field& part : parts) {
            lay_out_fixed(part, group.bit_offset + group.bits);
            group.bits += part.bits;
        }
    }

    void lay_out_choice(Field& choice) {
        if (choice.structure->parts.empty() || choice.structure->selectors.empty()) {
            refuse_field(choice, "needs a selector and an alternative");
        }
        for (Field& alternative : add_parts(choice)) {
            alternative.bits = alternative.structure == &raw_alternative() ? choice.bits : 0;
            lay_out_fixed(alternative, choice.bit_offset);
            if (choice.bits != 0 && alternative.bits != choice.bits) {
                refuse_field(alternative, "has alternatives of different widths");
            }
            const std::size_t values = alternative.structure->when.size();
            if (values != 0 && values != choice.structure->selectors.size()) {
                refuse_field(alternative, "needs one value for each selector");
            }
            choice.bits = alternative.bits;
        }
    }

    void lay_out_fixed(Field& field, std::uint32_t bit_offset) {
        field.bit_offset = bit_offset;
        if (field.shape == Shape::group) {
            lay_out_side_by_side(field);
        } else if (field.shape == Shape::choice) {
            lay_out_choice(field);
        } else if (field.shape == Shape::fx && field.parent != nullptr &&
                   field.parent->shape == Shape::extended) {
            field.bits = 1;
        } else if (field.shape == Shape::element || field.shape == Shape::spare) {
            field.bits = std::max(field.bits, field.structure->bits);
        } else {
            refuse_field(field, "stands where only fields of a fixed width can");
        }
        if (field.bits == 0 || field.bits > widest_field - bit_offset) {
            refuse_field(field, "must be at least 1 bit wide, and fit a block");
        }
        field.end_octet = (bit_offset + field.bits + 7) / 8;
        if (field.shape == Shape::element) {
            compile_content(field);
            field.is_direct =
                field.unit->parent == nullptr && !field.is_repeated() && field.choice == nullptr;
            place_in_word(field);
        }
    }

    const Definition& definition_;
    std::vector<Field> fields_;
};

}  // namespace

std::vector<Field> compile_fields(const Definition& definition) {
    if (definition.items.size() > most_items) {
        throw DefinitionError(definition.items[most_items].where,
                              "a category can have 63 items at most");
    }
    std::vector<Field> fields = FieldCompiler(definition).compile();
    for (Field& field : fields) {
        if (const auto& valid_if = field.structure->valid_if) {
            field.validity = field.parent != nullptr && !field.is_unit()
                                 ? field.parent->find_part(valid_if->first)
                                 : nullptr;
            if (field.validity == nullptr || field.validity->shape != Shape::element ||
                field.validity->bit_offset >= field.bit_offset) {
                refuse_field(field,
                             "has no element " + valid_if->first + " before it in its group");
            }
        }
    }
    // Backwards, so that subfields come before their compound.
    for (auto field = fields.rbegin(); field != fields.rend(); ++field) {
        if (field->is_unit() && field->item != rfs_item) {
            compile_screens(*field);
        }
    }
    return fields;
}

}  // namespace northmark::detail
