#pragma once

#include <optional>
#include <string>
#include <vector>

#include "harness/compare/decoders/comparison.hpp"
#include "harness/values/json_value.hpp"
#include "northmark/codec/edition.hpp"
#include "northmark/codec/value.hpp"

namespace northmark::decoders_detail {

struct PrintedValue {
    std::string path;  ///< Within the record: "042/X".
    std::string text;
};

struct PrintedRecord {
    std::optional<std::uint64_t> packet;
    std::optional<Category> category;
    std::vector<PrintedValue> values;      ///< In the order they were printed.
    std::vector<std::string> empty_items;  ///< Those that were named, but had no value.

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
    /// What it printed for a text or hex field, as `Value::text` would have it. Null
    /// where a mapping says how each field is printed.
    std::string (*respell)(const Field& field, const std::string& printed);
};

[[nodiscard]] const DecoderAdapter& jsonl_adapter();
[[nodiscard]] const DecoderAdapter& tshark_adapter();
[[nodiscard]] const DecoderAdapter& auto_adapter();

/// For `auto_adapter`: gives SP and RE the names that they have in `edition`, and turns a list of
/// their octets into hex digits.
void tidy_explicit_items(const Edition& edition, PrintedRecord& record);

/// Each value keeps its whole path, so a long one is refused with `Error`.
void require_short_path(std::string_view path);

struct PrintedText {
    std::vector<PrintedRecord> records;
    std::optional<std::string> fault;  ///< The line at which the reading ended early, and why.
    bool has_stopped = false;
};

/// When the text holds more than can be compared, it throws `Error`, or with `may_stop` ends there.
[[nodiscard]] PrintedText read_printed_text(const DecoderAdapter& adapter, std::string_view text,
                                            bool may_stop);

}  // namespace northmark::decoders_detail
