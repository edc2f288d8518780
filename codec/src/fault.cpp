#include "northmark/codec/fault.hpp"

#include <array>
#include <charconv>
#include <cmath>

#include "northmark/codec/value.hpp"

namespace northmark {
namespace {

using std::to_string;

std::string count_of_octets(std::uint64_t count) {
    return to_string(count) + (count == 1 ? " octet" : " octets");
}

std::string with_unit(const std::string& number, const Field& field) {
    return field.structure->unit.empty() ? number : number + ' ' + field.structure->unit;
}

std::string in_hex(std::uint64_t raw) {
    std::array<char, 16> digits{};
    return "0x" +
           std::string(digits.data(), std::to_chars(digits.begin(), digits.end(), raw, 16).ptr);
}

/// "0-7, 64-127"
std::string defined_codes(const Field& field) {
    std::vector<Code> codes = field.structure->codes;
    std::ranges::sort(codes, {}, &Code::first);
    std::string text;
    for (auto entry = codes.begin(); entry != codes.end();) {
        const std::uint64_t first = entry->first;
        std::uint64_t last = entry->last;
        for (; entry != codes.end() && entry->first <= last + 1; ++entry) {
            last = std::max(last, entry->last);
        }
        text += (text.empty() ? "" : ", ") + to_string(first);
        text += last == first ? "" : '-' + to_string(last);
    }
    return text;
}

/// The paths of a presence rule lack the category, which the field at fault has.
std::string in_category_of(const Field& field, const std::string& path) {
    const std::string prefix = field.path.substr(0, field.path.find('/') + 1);
    return path.starts_with(prefix) ? path : prefix + path;
}

std::string describe_condition(const Condition& condition, const Field& field) {
    if (condition.expression) {
        return (condition.negated ? "not (" : "(") + to_string(*condition.expression) + ')';
    }
    std::string text = in_category_of(field, condition.path);
    if (condition.values.empty()) {
        return text + (condition.negated ? " is absent" : " is present");
    }
    text += condition.negated ? " is not " : " is ";
    for (const std::uint64_t& value : condition.values) {
        text += (&value == &condition.values.front() ? "" : " or ") + to_string(value);
    }
    return text;
}

std::string describe_circumstances(const PresenceRule& rule, const Field& field) {
    std::string text = rule.uap.empty() ? "" : " under the " + rule.uap + " UAP";
    text += rule.first_in_block ? " in a block's first record" : "";
    for (const Condition& condition : rule.when) {
        text += &condition == &rule.when.front() ? " when " : " and ";
        text += describe_condition(condition, field);
    }
    return text.empty() ? " in every record" : text;
}

Explanation explain_presence(const Fault& fault) {
    const PresenceRule& rule = *fault.presence;
    const Field& field = *fault.field;
    const std::string circumstances = describe_circumstances(rule, field);
    std::string any_item;
    for (const std::string& item : rule.items) {
        any_item += (any_item.empty() ? "" : " or ") + in_category_of(field, item);
    }
    switch (rule.kind) {
        case PresenceRule::Kind::required:
            return {field.path + circumstances, "none"};
        case PresenceRule::Kind::required_any:
        case PresenceRule::Kind::together:
            return {any_item + circumstances, "none"};
        case PresenceRule::Kind::forbidden:
            return {"no " + field.path + circumstances, "it present"};
        case PresenceRule::Kind::nonzero:
            return {field.path + " only when it is not zero", "all zeros"};
        case PresenceRule::Kind::one_subfield:
            return {"one subfield", to_string(fault.found)};
        default:
            return {field.path + " to end with a part that is not zero", "a last part of zeros"};
    }
}

Explanation explain_block_length(const Fault& fault) {
    constexpr std::uint64_t header = 3;
    if (fault.available < header) {
        return {"another block or the end", count_of_octets(fault.available) + " left over"};
    }
    if (fault.found < header) {
        return {"a LEN of 3 or more", "LEN " + to_string(fault.found)};
    }
    return {"a LEN within the " + count_of_octets(fault.available) + " left",
            "LEN " + to_string(fault.found)};
}

Explanation explain_truncation(const Fault& fault) {
    const std::string left = count_of_octets(fault.available) + " left in the block";
    const std::string what = fault.field == nullptr ? " of FSPEC" : "";
    return {"at least " + count_of_octets(fault.found) + what, left};
}

Explanation explain_selector(const Fault& fault) {
    return {fault.field->path + " to pick a UAP",
            fault.available == 0 ? "none" : "the value " + to_string(fault.found)};
}

Explanation explain_item_length(const Fault& fault) {
    if (fault.found == 0) {
        return {"a length of 1 or more, as it counts itself", "0"};
    }
    if (fault.available == 0) {
        return {"content that follows the layout",
                "other content, with the length " + to_string(fault.found)};
    }
    return {"the length " + to_string(fault.available) + ", as the content takes",
            to_string(fault.found)};
}

Explanation explain_charset(const Fault& fault) {
    const bool is_icao = fault.field->content == Content::icao;
    return {
        is_icao ? "A-Z, 0-9 or space" : "printable ASCII",
        "the code " + to_string(fault.found) + " as character " + to_string(fault.available + 1)};
}

std::string physical_value(const Field& field, std::uint64_t raw) {
    return with_unit(format_number(field.number_of(field.count_of(raw))), field);
}

std::string text_of_raw(const Field& field, std::uint64_t raw) {
    const unsigned width = field.character_bits();
    std::string text;
    for (unsigned left = std::min(field.bits, word_bits); left >= width; left -= width) {
        text += character_of(field.content,
                             static_cast<unsigned>(raw >> (left - width) & low_bits(width)));
    }
    return '"' + text + '"';
}

Explanation explain_check(const Fault& fault) {
    const PresenceRule& rule = *fault.presence;
    const Field& field = *fault.field;
    const std::string expected = (rule.kind == PresenceRule::Kind::check_any ? "somewhere " : "") +
                                 to_string(rule.expression) + describe_circumstances(rule, field);
    if (fault.available == 0) {
        return {expected, "that this is not so"};
    }
    const std::string value =
        field.is_text()
            ? text_of_raw(field, fault.found)
            : (field.is_hex() ? in_hex(fault.found) : physical_value(field, fault.found));
    return {expected, field.path + " = " + value};
}

}  // namespace

std::string_view Fault::path() const {
    return field == nullptr ? std::string_view{} : field->path;
}

std::string Explanation::message() const {
    return "expected " + expected + ", found " + found;
}

std::string format_number(double number) {
    std::array<char, 64> text{};
    const bool is_moderate = std::abs(number) < 1e21 && std::abs(number) >= 1e-7;
    const auto format = is_moderate ? std::chars_format::fixed : std::chars_format::general;
    return {text.data(), std::to_chars(text.begin(), text.end(), number, format).ptr};
}

std::string describe_limits(const Field& field) {
    const Structure& structure = *field.structure;
    std::string lowest = format_number(field.number_of(field.allowed.lowest));
    std::string highest = format_number(field.number_of(field.allowed.highest));
    if (structure.minimum) {
        lowest = (structure.minimum->inclusive ? "" : "over ") +
                 format_number(structure.minimum->value.to_double());
    }
    if (structure.maximum) {
        highest = (structure.maximum->inclusive ? "" : "under ") +
                  format_number(structure.maximum->value.to_double());
    } else if (field.allowed.highest < field.fitting.highest) {
        highest = "under " + format_number(field.number_of(field.allowed.highest + 1));
    }
    return with_unit(lowest + " to " + highest, field);
}

Explanation explain(const Fault& fault) {
    if (fault.presence != nullptr && fault.presence->has_expression()) {
        return explain_check(fault);
    }
    const std::string found = to_string(fault.found);
    switch (fault.rule) {
        case Rule::block_length:
            return explain_block_length(fault);
        case Rule::block_empty:
            return {"at least one record", "none"};
        case Rule::block_records:
            return {"one record a block", "a second one"};
        case Rule::category_unknown:
            return {"a category with a definition", to_string(static_cast<Category>(fault.found))};
        case Rule::fspec_empty:
            return {"an FSPEC that announces an item", "none announced"};
        case Rule::fspec_spare:
            return {"only FRNs of the UAP", "FRN " + found};
        case Rule::fspec_padding:
            return {"an FSPEC that ends with its last item", "a trailing zero octet"};
        case Rule::uap_selector:
            return explain_selector(fault);
        case Rule::rfs_invalid:
            return {"the FRN of a standard item", "FRN " + found};
        case Rule::item_truncated:
            return explain_truncation(fault);
        case Rule::item_extent:
            return {"FX clear in part " + to_string(fault.field->part_ends.size()) + ", the last",
                    "FX set, and " + count_of_octets(fault.found) + " more"};
        case Rule::item_subfield:
            return {"only defined subfields", "subfield " + found};
        case Rule::item_length:
            return explain_item_length(fault);
        case Rule::item_repetition:
            return {"at least one repetition", "REP 0"};
        case Rule::field_range:
            return {describe_limits(*fault.field), physical_value(*fault.field, fault.found)};
        case Rule::field_code:
        case Rule::message_type:
            return {"one of " + defined_codes(*fault.field), found};
        case Rule::field_spare:
            return {"zero in the " + to_string(fault.field->bits) + "-bit spare",
                    in_hex(fault.found)};
        case Rule::field_charset:
            return explain_charset(fault);
        case Rule::field_fixed:
            return {physical_value(*fault.field, fault.field->structure->fixed.value_or(0)),
                    physical_value(*fault.field, fault.found)};
        case Rule::presence_missing:
        case Rule::presence_forbidden:
        case Rule::presence_together:
        case Rule::presence_needless:
            return explain_presence(fault);
        case Rule::field_relation:
        case Rule::field_pattern:
            break;
    }
    return {};
}

bool is_fault_of_a_value(const Fault& fault) {
    return fault.presence == nullptr &&
           (fault.rule == Rule::field_range || fault.rule == Rule::field_code ||
            fault.rule == Rule::field_charset || fault.rule == Rule::field_fixed ||
            fault.rule == Rule::message_type);
}

}  // namespace northmark
