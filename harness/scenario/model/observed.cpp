#include "harness/scenario/model/observed.hpp"

#include <fmt/core.h>

#include "harness/values/describe.hpp"
#include "harness/values/json_format.hpp"
#include "northmark/codec/numbers.hpp"

namespace northmark::scenarios {
namespace {

std::string without_padding(std::string_view text) {
    return std::string(text.substr(0, text.find_last_not_of(' ') + 1));
}

FieldValue value_of_field(const Value& value) {
    const Field& field = value.field();
    if (field.is_text() || field.is_hex()) {
        return {.value = value, .spelling = without_padding(value.text())};
    }
    return {.value = value,
            .number = value.number(),
            .spelling = format_number(value.number()),
            .step = field.content == Content::quantity ? field.number_of(1) : 0,
            .unit = field.structure->unit};
}

FieldValue value_of_group(std::string_view text, const FieldName& name) {
    text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
    FieldValue value{.spelling = without_padding(text), .unit = name.unit};
    const Field* partner = name.partner;
    if (partner != nullptr && partner->is_hex()) {
        value.spelling = to_hex(from_hex(value.spelling).value_or(Buffer{}));
    } else if (partner != nullptr && partner->content == Content::octal) {
        value.spelling = fmt::format("{:0>{}}", value.spelling, partner->bits / 3);
    } else if (partner != nullptr && partner->structure->role == Role::address) {
        value.number =
            parse_number<std::uint32_t>(value.spelling.substr(text.starts_with("0x") ? 2 : 0), 16);
    } else if (partner == nullptr || !partner->is_text()) {
        value.number = parse_number<double>(value.spelling.substr(text.starts_with('+') ? 1 : 0));
        const bool may_be_rounded = partner == nullptr || partner->content == Content::quantity;
        value.step = may_be_rounded ? last_digit_of(value.spelling) : 0;
    }
    if (value.number) {
        value.spelling = format_number(*value.number);
    }
    return value;
}

}  // namespace

Kept::Kept(const Observed& observed)
    : time_(observed.time), packet_(observed.packet), line_(observed.line) {
    if (observed.record != nullptr) {
        record_.emplace(observed.packet, *observed.record);
    }
}

Bytes Kept::octets() const {
    return record_ ? record_->octets() : std::as_bytes(std::span(line_));
}

Observed Kept::view(std::optional<Record>& storage) const {
    return {time_, packet_, record_ ? &storage.emplace(record_->decode()) : nullptr, line_};
}

Bytes octets_of(const Observed& observed) {
    return observed.record != nullptr ? observed.record->octets()
                                      : std::as_bytes(std::span(observed.line));
}

std::uint64_t hash_of(const Observed& observed) {
    const Bytes octets = octets_of(observed);
    return std::hash<std::string_view>{}(
               {reinterpret_cast<const char*>(octets.data()), octets.size()}) +
           (observed.record != nullptr ? number_of(observed.record->edition().category()) : 0);
}

std::string to_string(const Observed& observed) {
    constexpr std::size_t longest_shown_line = 500;
    if (observed.record == nullptr) {
        return fmt::format("at {}, line {}: {}", format_duration(observed.time), observed.packet,
                           observed.line.substr(0, longest_shown_line));
    }
    return fmt::format("at {}, packet {}: {} {}", format_duration(observed.time), observed.packet,
                       northmark::to_string(observed.record->edition().category()),
                       JsonFormat::items(*observed.record));
}

std::string to_string(const Kept& kept) {
    std::optional<Record> storage;
    return to_string(kept.view(storage));
}

std::string describe(const FieldValue& value) {
    if (value.value) {
        return describe(*value.value);
    }
    return value.number
               ? fmt::format("{}{}{}", value.spelling, value.unit.empty() ? "" : " ", value.unit)
               : '"' + value.spelling + '"';
}

std::vector<FieldValue> FieldName::values_in(const Observed& observed) const {
    std::vector<FieldValue> values;
    if (observed.record == nullptr) {
        if (const auto taken = pattern->group_in(observed.line, group); taken && !taken->empty()) {
            values.push_back(value_of_group(*taken, *this));
        }
        return values;
    }
    const Field* field = path->in(observed.record->edition());
    const std::size_t count = field != nullptr ? observed.record->count(*field) : 0;
    for (std::size_t repetition = 0; repetition < count; ++repetition) {
        if (const auto value = observed.record->get(*field, repetition)) {
            values.push_back(value_of_field(*value));
        }
    }
    return values;
}

std::optional<std::string> key_of(const std::vector<FieldName>& names, const Observed& observed) {
    std::string key;
    for (const FieldName& name : names) {
        const std::vector<FieldValue> values = name.values_in(observed);
        if (values.empty()) {
            return std::nullopt;
        }
        for (const FieldValue& value : values) {
            key += (key.empty() ? "" : ", ") + value.spelling;
        }
    }
    return key;
}

}  // namespace northmark::scenarios
