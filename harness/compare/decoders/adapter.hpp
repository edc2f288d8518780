#pragma once

#include <optional>
#include <string>
#include <vector>

#include "harness/compare/decoders/comparison.hpp"
#include "harness/values/json_value.hpp"
#include "northmark/codec/value.hpp"

namespace northmark::decoders_detail {

struct PrintedValue {
    std::string path;  ///< Within the record: "042/X".
    std::string text;
};

struct PrintedRecord {
    std::optional<std::uint64_t> packet;
    std::optional<Category> category;
    std::vector<PrintedValue> values;  ///< In the order they were printed.

    /// Throws `Error` past more values than any real record has.
    void add(std::string path, std::string text);
};

/// How one kind of decoder prints.
struct DecoderAdapter {
    /// What may stand between the JSON objects, besides white space.
    std::string_view separators;
    /// Appends the records in the `ordinal`th object, counted from 1. Throws `Error`.
    void (*read_object)(const JsonValue& object, std::uint64_t ordinal,
                        std::vector<PrintedRecord>& out);
    /// Whether it prints the field at all.
    bool (*shows)(const Field& field);
    /// What it printed for a text or hex field, as `Value::text` would have it.
    std::string (*respell)(const Field& field, const std::string& printed);
};

[[nodiscard]] const DecoderAdapter& jsonl_adapter();
[[nodiscard]] const DecoderAdapter& tshark_adapter();

struct PrintedText {
    std::vector<PrintedRecord> records;
    std::optional<std::string> fault;  ///< The line at which the reading ended early, and why.
};

/// Throws `Error` when the text holds more than can be compared.
[[nodiscard]] PrintedText read_printed_text(const DecoderAdapter& adapter, std::string_view text);

}  // namespace northmark::decoders_detail
