#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace northmark {

/// A JSON value that keeps what the usual trees drop: the order of keys, keys that are given
/// twice, and every digit of a number.
struct JsonValue {
    enum class Kind : std::uint8_t { null, boolean, number, string, array, object };

    static constexpr std::size_t deepest_nesting = 64;

    Kind kind = Kind::null;
    std::string key;   ///< Under which its parent object has it.
    std::string text;  ///< A string in UTF-8, or a number as it was written.
    double number = 0;
    std::vector<JsonValue> members;

    /// The member with that key, or null.
    [[nodiscard]] const JsonValue* find(std::string_view member_key) const;
};

/// Whether the two differ in no more than the order of keys and the way a number is written.
/// `model` has no key twice.
[[nodiscard]] bool mean_the_same(const JsonValue& model, const JsonValue& other);

/// Throws `Error` with the column and the cause.
[[nodiscard]] JsonValue parse_json(std::string_view text);

}  // namespace northmark
