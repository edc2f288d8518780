#include "harness/compare/decoders/adapter.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "harness/support/error.hpp"

namespace northmark::decoders_detail {
namespace {

constexpr std::size_t largest_printed_object = std::size_t{8} << 20;
constexpr std::size_t most_printed_entries = 4'000'000;

/// The JSON object that `text` opens with. Only one is ever held as a tree.
std::string_view leading_object(std::string_view text) {
    if (!text.starts_with('{')) {
        throw Error("expected a JSON object");
    }
    std::size_t depth = 0;
    bool is_in_string = false;
    for (std::size_t at = 0; at < std::min(text.size(), largest_printed_object); ++at) {
        if (is_in_string && text[at] == '\\') {
            ++at;
        } else if (text[at] == '"') {
            is_in_string = !is_in_string;
        } else if (!is_in_string && text[at] == '{') {
            ++depth;
        } else if (!is_in_string && text[at] == '}' && --depth == 0) {
            return text.substr(0, at + 1);
        }
    }
    throw Error(text.size() > largest_printed_object ? "an object is larger than 8 MiB"
                                                     : "the text ends inside an object");
}

/// The record and each value count 1, and so does each 64 octets of a value's path and text.
std::size_t entries_in(const PrintedRecord& record) {
    std::size_t entries = 1 + record.empty_items.size();
    for (const PrintedValue& value : record.values) {
        entries += 1 + (value.path.size() + value.text.size()) / 64;
    }
    return entries;
}

}  // namespace

void PrintedRecord::add(std::string path, std::string text) {
    if (constexpr std::size_t most_values = 20'000; values.size() == most_values) {
        throw Error("a record has more than 20,000 values");
    }
    values.push_back({std::move(path), std::move(text)});
}

void require_short_path(std::string_view path) {
    if (constexpr std::size_t longest_path = 2048; path.size() > longest_path) {
        throw Error("a path is longer than 2,048 characters");
    }
}

PrintedText read_printed_text(const DecoderAdapter& adapter, std::string_view text, bool may_stop) {
    PrintedText printed;
    const std::string between = " \t\r\n" + std::string(adapter.separators);
    std::size_t begin = text.find_first_not_of(between);
    std::size_t entries = 0;
    for (std::uint64_t ordinal = 1; begin != std::string_view::npos; ++ordinal) {
        const std::size_t known = printed.records.size();
        try {
            const std::string_view object = leading_object(text.substr(begin));
            adapter.read_object(parse_json(object), ordinal, printed.records);
            begin = text.find_first_not_of(between, begin + object.size());
        } catch (const Error& error) {
            const auto line = 1 + std::ranges::count(text.substr(0, begin), '\n');
            printed.fault = fmt::format("line {}: {}", line, error.what());
            break;
        }
        for (const PrintedRecord& record : std::span(printed.records).subspan(known)) {
            entries += entries_in(record);
        }
        if (entries > most_printed_entries / 8 && may_stop) {
            printed.has_stopped = true;
            break;
        }
        if (entries > most_printed_entries) {
            throw Error(
                "not evaluated: the decoder printed more than 4 million records and values");
        }
    }
    return printed;
}

}  // namespace northmark::decoders_detail
