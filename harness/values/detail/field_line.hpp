#pragma once

#include <string>
#include <vector>

#include "harness/values/decimal.hpp"
#include "harness/values/text_buffer.hpp"
#include "northmark/codec/value.hpp"

namespace northmark::values_detail {

/// The line of one field in text output, prebuilt: a name, a value and a title, in columns.
class FieldLine {
public:
    explicit FieldLine(const Field& field);

    [[nodiscard]] bool may_hold_register() const { return may_hold_register_; }

    /// `depth` counts from 1. `entry` is the number of a repetition, from 1, or else 0.
    void write_name(std::size_t depth, std::size_t entry, TextBuffer& out) {
        if (depth != depth_ || entry != entry_) [[unlikely]] {
            build_name(depth, entry);
        }
        out.append(name_);
    }

    // Each of these follows the name, and ends the line.
    void write_value(const Value& value, TextBuffer& out);
    void write_title(TextBuffer& out) const;
    void write_shown(std::string_view shown, TextBuffer& out) const;

private:
    void build_name(std::size_t depth, std::size_t entry);
    void write_any_value(const Value& value, TextBuffer& out) const;
    /// `width` is what the value has taken of its column.
    void finish(std::size_t width, TextBuffer& out) const;

    const Field* field_;
    bool may_hold_register_;
    QuantityWriter quantity_;
    std::size_t depth_ = 0;
    std::size_t entry_ = 0;
    std::string name_;
    std::string unit_;
    std::size_t unit_width_ = 0;
    std::string title_;  ///< With the line feed.
    /// Of a field with few values: the rest of the line for each that has been met.
    std::vector<std::string> endings_;
};

}  // namespace northmark::values_detail
