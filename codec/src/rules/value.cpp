#include <algorithm>

#include "northmark/codec/check.hpp"
#include "rules/callsign.hpp"

namespace northmark {
namespace {

Fault fault_in_value(Rule rule, const Value& value) {
    const std::size_t first = value.bit() / 8;
    const std::size_t end = (value.bit() + value.field().bits + 7) / 8;
    return {.rule = rule,
            .offset = first,
            .size = static_cast<std::uint32_t>(end - first),
            .field = &value.field(),
            .found = value.raw()};
}

/// Not so a marker, nor a value that its validity bit marks as absent.
bool has_limits(const Value& value) {
    const Field& field = value.field();
    const Field* validity = field.validity;
    return std::ranges::count(field.structure->markers, value.raw()) == 0 &&
           (validity == nullptr ||
            Value(*validity, value.block(), value.bit() - field.bit_offset + validity->bit_offset)
                    .raw() == field.structure->valid_if->second);
}

void check_characters(const Value& value, std::vector<Fault>& faults) {
    if (detail::is_legal_callsign(value.field(), bits_from(value.block(), value.bit()))) {
        return;
    }
    const Field& field = value.field();
    const std::size_t length = field.bits / field.character_bits();
    for (std::size_t position = 0; position < length; ++position) {
        const unsigned code = value.character(position);
        if (!is_legal_character(field.content, code)) {
            faults.push_back(fault_in_value(Rule::field_charset, value));
            faults.back().found = code;
            faults.back().available = position;
            return;
        }
    }
}

}  // namespace

[[gnu::flatten]] void check_value(const Value& value, std::vector<Fault>& faults) {
    const Field& field = value.field();
    const Structure& structure = *field.structure;
    if (field.shape == Shape::spare) {
        if (!value.is_zero()) {
            faults.push_back(fault_in_value(Rule::field_spare, value));
        }
    } else if (field.is_text()) {
        check_characters(value, faults);
    } else if (field.allowed != field.fitting && !field.allowed.contains(value.count())) {
        if (has_limits(value)) {
            faults.push_back(fault_in_value(Rule::field_range, value));
        }
    } else if (field.content == Content::code && !structure.codes.empty() &&
               field.code(value.raw()) == nullptr) {
        const bool is_type = structure.role == Role::message_type;
        faults.push_back(fault_in_value(is_type ? Rule::message_type : Rule::field_code, value));
    } else if (structure.fixed && value.raw() != *structure.fixed) {
        faults.push_back(fault_in_value(Rule::field_fixed, value));
    }
}

}  // namespace northmark
