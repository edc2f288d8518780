#include <algorithm>
#include <cctype>

#include "harness/compare/decoders/adapter.hpp"
#include "harness/support/error.hpp"
#include "northmark/codec/numbers.hpp"

namespace northmark::decoders_detail {
namespace {

void collect_jsonl_values(const JsonValue& value, const std::string& path, PrintedRecord& record) {
    // Each value below keeps the whole path.
    if (constexpr std::size_t longest_path = 2048; path.size() > longest_path) {
        throw Error("a path is longer than 2,048 characters");
    }
    if (value.kind == JsonValue::Kind::object) {
        // The entries of RFS are items like any other.
        const std::string prefix = path.empty() || path == Uap::rfs ? "" : path + '/';
        for (const JsonValue& member : value.members) {
            collect_jsonl_values(member, prefix + member.key, record);
        }
    } else if (value.kind == JsonValue::Kind::array) {
        for (const JsonValue& member : value.members) {
            collect_jsonl_values(member, path, record);
        }
    } else {
        record.add(path, value.text);
    }
}

void read_jsonl_object(const JsonValue& object, std::uint64_t /*ordinal*/,
                       std::vector<PrintedRecord>& out) {
    const JsonValue* items = object.find("items");
    if (items == nullptr || items->kind != JsonValue::Kind::object) {
        throw Error("expected an object under \"items\"");
    }
    PrintedRecord record;
    if (const JsonValue* packet = object.find("packet")) {
        record.packet = parse_decimal_or_hex(packet->text);
        if (!record.packet) {
            throw Error("\"packet\" is no whole number");
        }
    }
    if (const JsonValue* category = object.find("cat")) {
        record.category = parse_category(category->text);
        if (!record.category) {
            throw Error("\"cat\" is no category");
        }
    }
    collect_jsonl_values(*items, "", record);
    out.push_back(std::move(record));
}

std::string respell_jsonl(const Field& field, const std::string& printed) {
    std::string text = printed;
    if (!field.is_text()) {
        std::transform(text.begin(), text.end(), text.begin(),
                       [](unsigned char digit) { return static_cast<char>(std::tolower(digit)); });
    }
    return text;
}

}  // namespace

const DecoderAdapter& jsonl_adapter() {
    static constexpr DecoderAdapter adapter{.separators = "",
                                            .read_object = read_jsonl_object,
                                            .shows = [](const Field&) { return true; },
                                            .respell = respell_jsonl};
    return adapter;
}

}  // namespace northmark::decoders_detail
