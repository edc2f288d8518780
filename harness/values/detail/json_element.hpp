#pragma once

#include "harness/values/decimal.hpp"
#include "northmark/codec/value.hpp"

namespace northmark::values_detail {

/// Whether JSON may show the field as a string, as it shows the octets of an explicit item.
[[nodiscard]] inline bool may_be_shown_as_string(const Field& field) {
    return field.is_text() || field.is_hex() || field.shape == Shape::explicit_length ||
           field.shape == Shape::choice;
}

/// Writes the values of one element as JSON.
class JsonElement {
public:
    /// A quantity is multiplied by `factor`.
    explicit JsonElement(const Field& field, double factor = 1);

    /// Whether its values are the raw bits as a whole number.
    [[nodiscard]] bool is_whole() const { return form_ == Form::whole; }
    [[nodiscard]] bool is_quantity() const { return form_ == Form::quantity; }
    [[nodiscard]] const QuantityWriter& quantity() const { return quantity_; }
    /// The most characters that `write` touches.
    [[nodiscard]] std::size_t room() const { return room_; }

    /// Returns the end of what it wrote.
    char* write(char* out, const Value& value) const;

private:
    enum class Form : std::uint8_t { whole, signed_whole, quantity, characters, hex };

    static Form form_of(const Field& field);

    Form form_;
    QuantityWriter quantity_;
    std::size_t room_;
};

}  // namespace northmark::values_detail
