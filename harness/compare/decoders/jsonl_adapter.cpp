
#include "harness/compare/decoders/adapter.hpp"
#include "harness/compare/decoders/sent_values.hpp"
#include "harness/support/error.hpp"
#include "northmark/codec/numbers.hpp"

namespace northmark::decoders_detail {
namespace {

void collect_jsonl_values(const JsonValue& value, const std::string& path, PrintedRecord& record) {
    require_short_path(path);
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
    return field.is_text() ? printed : plain_text(printed);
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
