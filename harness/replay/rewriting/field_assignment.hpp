#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "northmark/codec/catalog.hpp"
#include "northmark/codec/field.hpp"

namespace northmark {

/// A new value for a field, wherever a record has that field.
class FieldAssignment {
public:
    /// `path` is whole, "I010/245/CHR", or else "SAC" or "SIC" for those of every category.
    /// `value` is written as `decode` shows it. Throws `Error` unless some edition in `catalog`
    /// has such an element, and the value fits it.
    FieldAssignment(std::string path, std::string value, const Catalog& catalog);

    [[nodiscard]] const std::string& path() const { return path_; }
    [[nodiscard]] bool applies_to(const Field& field) const;

    /// The value's bits in a field that it applies to. Throws `Error` when it does not fit.
    [[nodiscard]] std::uint64_t raw_for(const Field& field) const;

private:
    void validate(const Catalog& catalog) const;
    [[nodiscard]] std::optional<std::uint64_t> encode(const Field& field) const;

    std::string path_;
    std::string value_;
    Role role_ = Role::none;
};

/// Reads "PATH=VALUE".
[[nodiscard]] FieldAssignment parse_field_assignment(std::string_view text, const Catalog& catalog);

}  // namespace northmark
