#include "harness/scenario/expectations/field_values.hpp"

#include <cmath>

#include <fmt/core.h>

namespace northmark::scenarios {

std::vector<Value> values_at(const FieldPath& path, const Record& record) {
    std::vector<Value> values;
    const Field* field = path.in(record.edition());
    const std::size_t count = field != nullptr ? record.count(*field) : 0;
    for (std::size_t repetition = 0; repetition < count; ++repetition) {
        if (const auto value = record.get(*field, repetition)) {
            values.push_back(*value);
        }
    }
    return values;
}

std::string spelling_of(const Value& value) {
    if (!value.field().is_text() && !value.field().is_hex()) {
        return format_number(value.number());
    }
    const std::string text = value.text();
    return text.substr(0, text.find_last_not_of(' ') + 1);
}

std::optional<std::string> key_of(const std::vector<FieldPath>& paths, const Record& record) {
    std::string key;
    for (const FieldPath& path : paths) {
        const std::vector<Value> values = values_at(path, record);
        if (values.empty()) {
            return std::nullopt;
        }
        for (const Value& value : values) {
            key += (key.empty() ? "" : ", ") + spelling_of(value);
        }
    }
    return key;
}

bool is_near(const Value& value, double number, double tolerance) {
    const Field& field = value.field();
    const double half_count = field.content == Content::quantity ? field.number_of(1) / 2 : 0;
    return is_within(field, value.number(), number, std::max(tolerance, half_count));
}

std::string to_string(const Bounds& bounds) {
    if (bounds.min && bounds.max) {
        return bounds.min == bounds.max ? fmt::format("exactly {}", *bounds.min)
                                        : fmt::format("{} to {}", *bounds.min, *bounds.max);
    }
    return bounds.min ? fmt::format("at least {}", *bounds.min)
                      : fmt::format("at most {}", bounds.max.value_or(0));
}

}  // namespace northmark::scenarios
