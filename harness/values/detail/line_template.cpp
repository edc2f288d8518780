#include "harness/values/detail/line_template.hpp"

#include <charconv>
#include <map>

#include "northmark/codec/visit.hpp"

namespace northmark::values_detail {

namespace {

/// Numbers and strings, in the order of the line.
void add_scalars(const JsonValue& value, std::vector<const JsonValue*>& scalars) {
    if (value.kind == JsonValue::Kind::number || value.kind == JsonValue::Kind::string) {
        scalars.push_back(&value);
    }
    for (const JsonValue& member : value.members) {
        add_scalars(member, scalars);
    }
}

/// Only of a text or of hex digits that fill the field.
std::optional<std::uint64_t> raw_of_string(const Field& field, std::string_view text) {
    std::uint64_t raw = 0;
    if (field.is_hex()) {
        const char* const end = text.data() + text.size();
        const bool is_whole =
            text.size() * 4 == field.bits && std::from_chars(text.data(), end, raw, 16).ptr == end;
        return is_whole ? std::optional(raw) : std::nullopt;
    }
    const unsigned width = field.character_bits();
    for (const char character : text) {
        const auto code = code_of(field.content, character);
        if (!code) {
            return std::nullopt;
        }
        raw = raw << width | *code;
    }
    return text.size() * width == field.bits ? std::optional(raw) : std::nullopt;
}

}  // namespace

std::optional<LineTemplate> LineTemplate::of(const std::vector<LineToken>& tokens,
                                             const JsonValue& line,
                                             const std::vector<GivenElement>& given,
                                             const Record& record) {
    std::vector<const JsonValue*> scalars;
    add_scalars(line, scalars);
    if (scalars.size() != tokens.size() || line.find("octets") != nullptr ||
        (record.present_items() & bit_at(detail::rfs_item)) != 0) {
        return std::nullopt;
    }
    std::map<const JsonValue*, std::size_t> free_tokens;  // Those not yet put to use.
    for (std::size_t token = 0; token < scalars.size(); ++token) {
        free_tokens[scalars[token]] = token;
    }
    const auto use = [&](const JsonValue* value) {
        const auto taken = free_tokens.extract(value);
        return taken ? std::optional(taken.mapped()) : std::nullopt;
    };
    std::map<std::size_t, const JsonValue*> given_at_bit;
    for (const GivenElement& element : given) {
        const auto value = record.get(*element.field, element.repetition);
        if (value && &value->field() == element.field && !element.field->structure->former_scale) {
            given_at_bit[value->bit()] = element.value;
        }
    }
    LineTemplate made(record);
    made.place_tokens_ = {use(line.find("input")), use(line.find("packet")),
                          use(line.find("block")), use(line.find("time"))};
    for_each_value(record, [&](const Value& value) {
        const Field& field = value.field();
        const JsonValue* source = given_at_bit[value.bit()];
        const auto is_next = [&](std::span<const Field* const> fields, std::size_t taken) {
            return taken < fields.size() && fields[taken] == &field;
        };
        const bool is_string = source != nullptr && source->kind == JsonValue::Kind::string;
        if (is_next(made.record_.number_fields(), made.numbers_.size())) {
            if (const auto token = is_string ? std::nullopt : use(source)) {
                made.number_slots_.push_back({*token, made.numbers_.size()});
                if (field.structure->had_other_sign && !field.is_signed) {
                    made.never_negative_.push_back(*token);
                }
            }
            made.numbers_.push_back(value.number());
        } else if (is_next(made.record_.raw_fields(), made.raws_.size())) {
            if (const auto token =
                    is_string && (field.is_text() || field.is_hex()) ? use(source) : std::nullopt) {
                made.raw_slots_.push_back({*token, made.raws_.size()});
            }
            made.raws_.push_back(value.raw());
        }
    });
    std::vector<const JsonValue*> not_read;
    if (const JsonValue* registers = line.find("mode_s")) {
        add_scalars(*registers, not_read);
    }
    std::ranges::for_each(not_read, use);
    for (const auto& [value, token] : free_tokens) {
        made.fixed_tokens_.emplace_back(token, tokens[token].text);
    }
    return made;
}

bool LineTemplate::fits(const std::vector<LineToken>& tokens) const {
    return std::ranges::all_of(
        fixed_tokens_, [&](const auto& fixed) { return tokens[fixed.first].text == fixed.second; });
}

bool LineTemplate::append_to(Buffer& out, const std::vector<LineToken>& tokens) {
    for (const auto& [token, index] : number_slots_) {
        numbers_[index] = tokens[token].number;
    }
    for (const auto& [token, index] : raw_slots_) {
        const auto raw = raw_of_string(*record_.raw_fields()[index], tokens[token].text);
        if (!raw) {
            return false;
        }
        raws_[index] = *raw;
    }
    return std::ranges::none_of(never_negative_,
                                [&](std::size_t token) { return tokens[token].number < 0; }) &&
           !record_.append_to(out, numbers_, raws_);
}

}  // namespace northmark::values_detail
