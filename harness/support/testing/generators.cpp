#include "harness/support/testing/generators.hpp"

#include "northmark/codec/check.hpp"

namespace northmark::testing {
namespace {

constexpr std::size_t most_drawn_repetitions = 3;

template <typename Value>
rc::Gen<Value> at_full_size(rc::Gen<Value> generator) {
    return rc::gen::resize(rc::kNominalSize, std::move(generator));
}

rc::Gen<std::string> strings_of(const std::string& alphabet, std::size_t length) {
    return rc::gen::container<std::string>(length, rc::gen::elementOf(alphabet));
}

rc::Gen<std::string> texts_for(const Field& field) {
    const std::string hex_digits = "0123456789abcdef";
    if (field.shape == Shape::explicit_length) {
        return rc::gen::mapcat(rc::gen::inRange<std::size_t>(1, 9), [=](std::size_t octets) {
            return strings_of(hex_digits, 2 * octets);
        });
    }
    if (field.is_hex()) {
        return strings_of(hex_digits, (field.bits + 3) / 4);
    }
    return strings_of(field.content == Content::octal ? "01234567" : "ABCXYZ019",
                      field.bits / field.character_bits());
}

rc::Gen<std::uint64_t> raw_values_for(const Field& field, Values values) {
    const auto raw_of = [&field](std::int64_t count) { return field.raw_of(count); };
    const CountRange range = values == Values::legal ? field.allowed : field.fitting;
    const auto within =
        rc::gen::map(at_full_size(rc::gen::arbitrary<std::uint64_t>()), [=](auto bits) {
            const auto lowest = static_cast<std::uint64_t>(range.lowest);
            const std::uint64_t span = static_cast<std::uint64_t>(range.highest) - lowest + 1;
            return raw_of(static_cast<std::int64_t>(lowest + (span == 0 ? bits : bits % span)));
        });
    const auto ends = rc::gen::element(raw_of(range.lowest), raw_of(range.highest));
    return rc::gen::weightedOneOf<std::uint64_t>({{3, within}, {1, ends}});
}

rc::Gen<Assignment> values_of(const Field* field, Values values) {
    const auto repetition =
        rc::gen::inRange<std::size_t>(0, field->is_repeated() ? most_drawn_repetitions : 1);
    const auto assign = [field](std::size_t at, auto value) {
        return Assignment{field, at, value};
    };
    const bool is_string = field->shape == Shape::explicit_length || field->is_hex() ||
                           (field->is_text() && (values == Values::legal || field->bits > 32));
    return is_string
               ? rc::gen::apply(assign, at_full_size(repetition), texts_for(*field))
               : rc::gen::apply(assign, at_full_size(repetition), raw_values_for(*field, values));
}

void set_value(RecordBuilder& builder, const Assignment& value) {
    if (const auto* text = std::get_if<std::string>(&value.value)) {
        builder.set(*value.field, *text, value.repetition);
    } else {
        builder.set_raw(*value.field, std::get<std::uint64_t>(value.value), value.repetition);
    }
}

bool breaks_a_rule(const Assignment& value) {
    const auto* raw = std::get_if<std::uint64_t>(&value.value);
    if (raw == nullptr) {
        return value.field->structure->fixed.has_value();
    }
    Buffer octets(word_octets);
    write_bits(octets, 0, value.field->bits, *raw);
    std::vector<Fault> faults;
    check_value(Value(*value.field, octets, 0), faults);
    return !faults.empty();
}

/// Selectors go first, and values that the selectors rule out are dropped.
DrawnRecord assemble(const Edition& edition, const Assignment& uap_choice,
                     std::vector<Assignment> wanted, Values values) {
    const auto* uap = uap_choice.field == nullptr
                          ? edition.uap_tables().data()
                          : edition.uap_table_for(std::get<std::uint64_t>(uap_choice.value));
    std::erase_if(wanted, [&](const Assignment& value) {
        return (uap->items & bit_at(value.field->item)) == 0 || value.field == uap_choice.field ||
               (values == Values::legal && (value.field->is_selector || breaks_a_rule(value)));
    });
    if (uap_choice.field != nullptr) {
        wanted.push_back(uap_choice);
    }
    RecordBuilder builder(edition);
    builder.add(*uap->slots.front().field);
    std::uint64_t items = uap->slots.front().item_bit;
    for (const Assignment& value : wanted) {
        items |= bit_at(value.field->item);
        // A selector that is absent picks another alternative than one that is zero.
        for (const Field* choice = value.field->choice; choice != nullptr;
             choice = choice->parent->choice) {
            for (const Field* selector : choice->selectors) {
                builder.add(*selector);
                items |= bit_at(selector->item);
            }
        }
    }
    if (values == Values::legal) {
        std::mt19937_64 unused;
        std::vector<Assignment> lowest;
        while (items != 0) {
            fill_randomly(builder, edition.items()[take_lowest(items)], unused,
                          {RandomOptions::Values::lowest, 1, most_drawn_repetitions}, lowest);
        }
        std::erase_if(wanted, [](const Assignment& value) { return value.repetition != 0; });
    }
    const auto place = [](const Assignment& value) {
        return std::tuple(!value.field->is_selector, value.field->index, value.repetition);
    };
    std::ranges::stable_sort(wanted, {}, place);
    DrawnRecord record;
    for (const Assignment& value : wanted) {
        const bool is_repeat =
            !record.values.empty() && place(record.values.back()) == place(value);
        if (!is_repeat && builder.resolve(*value.field) == value.field) {
            set_value(builder, record.values.emplace_back(value));
        }
    }
    record.block = block_from(builder);
    return record;
}

}  // namespace

std::ostream& operator<<(std::ostream& out, const DrawnRecord& record) {
    for (const Assignment& value : record.values) {
        out << value.field->path << '[' << value.repetition << "] = ";
        std::visit([&](const auto& shown) { out << shown << ", "; }, value.value);
    }
    return out << "block " << to_hex(record.block);
}

rc::Gen<DrawnRecord> records_of(const Edition& edition, Values values) {
    std::vector<const Field*> fields;
    for (const Field& field : edition.fields()) {
        const bool is_opaque = field.shape == Shape::explicit_length && field.parts.empty();
        if (field.shape == Shape::element || is_opaque) {
            fields.push_back(&field);
        }
    }
    std::vector<Assignment> uap_choices;
    for (std::uint64_t raw = 0; edition.uap_selector() != nullptr && raw < 256; ++raw) {
        if (edition.uap_table_for(raw) != nullptr) {
            uap_choices.push_back({edition.uap_selector(), 0, raw});
        }
    }
    uap_choices.resize(std::max<std::size_t>(uap_choices.size(), 1));
    const auto value = rc::gen::mapcat(rc::gen::elementOf(fields), [values](const Field* field) {
        return values_of(field, values);
    });
    return rc::gen::apply(
        [&edition, values](const Assignment& uap, std::vector<Assignment> wanted) {
            return assemble(edition, uap, std::move(wanted), values);
        },
        rc::gen::elementOf(uap_choices), rc::gen::container<std::vector<Assignment>>(value));
}

Buffer block_of(const Edition& edition, const std::vector<DrawnRecord>& records) {
    Buffer block;
    begin_block(block, edition.category());
    for (const DrawnRecord& record : records) {
        append(block, Bytes(record.block).subspan(block_header_size));
    }
    RC_PRE(end_block(block, 0));
    return block;
}

}  // namespace northmark::testing
