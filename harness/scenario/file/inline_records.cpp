#include <algorithm>

#include "harness/records/editions/editions.hpp"
#include "harness/scenario/file/reader.hpp"
#include "harness/values/json_items.hpp"

namespace northmark::scenarios {
namespace {

using Json = JsonValue::Kind;

/// The field decides what a scalar is, so that the squawk 0421 needs no quotes.
void set_scalar(JsonValue& value, const YamlNode& node, const Field& field) {
    const Field& held = held_by(field);
    value.text = node.text();
    if (held.is_text() || held.is_hex() || held.shape == Shape::explicit_length || node.quoted) {
        value.kind = Json::string;
    } else {
        value.kind = Json::number;
        value.number = node.number();
    }
}

/// The member at "042/X" below `object`, made if it is not there.
JsonValue& member_at(JsonValue& object, std::string_view path) {
    const std::size_t slash = path.find('/');
    const std::string_view name = path.substr(0, slash);
    object.kind = Json::object;
    const auto found = std::ranges::find(object.members, name, &JsonValue::key);
    JsonValue& member = found != object.members.end()
                            ? *found
                            : object.members.emplace_back(JsonValue{.key = std::string(name)});
    return slash == std::string_view::npos ? member : member_at(member, path.substr(slash + 1));
}

/// `path` is that of `node` within the record: empty for the record itself.
void fill(JsonValue& value, const YamlNode& node, const std::string& path, const Edition& edition) {
    if (node.is_list()) {
        value.kind = Json::array;
        for (const YamlNode& item : node.items()) {
            fill(value.members.emplace_back(), item, path == edition.rfs().name ? "" : path,
                 edition);
        }
        return;
    }
    if (!node.is_map() && !path.empty()) {
        const Field* field = edition.find(path);
        set_scalar(value, node, field != nullptr ? *field : edition.rfs());
        return;
    }
    value.kind = Json::object;
    for (const YamlEntry& entry : node.entries()) {
        const std::string prefix = 'I' + to_string(edition.category()).substr(3) + '/';
        std::string key = entry.key.scalar;
        key.erase(0, path.empty() && key.starts_with(prefix) ? prefix.size() : 0);
        const std::string whole = path.empty() ? key : (path + '/').append(key);
        if (edition.find(whole) == nullptr && whole != edition.rfs().name) {
            entry.key.fail(edition.unknown_path_message(whole));
        }
        JsonValue& member = member_at(value, key);
        if (member.kind != Json::null && (member.kind != Json::object || !entry.value.is_map())) {
            entry.key.fail("this field is given twice");
        }
        fill(member, entry.value, whole, edition);
    }
}

Buffer encode_record(const YamlFields& fields, const Editions& editions) {
    const YamlNode& category = fields.required("cat");
    const Edition* edition = editions.preferred(category_at(category));
    if (edition == nullptr) {
        category.fail("there is no definition of this category; add one with 'specs'");
    }
    const YamlNode& items = fields.required("items");
    JsonValue values;
    fill(values, items, "", *edition);
    RecordBuilder builder(*edition);
    try {
        set_items(builder, values);
    } catch (const Error& error) {
        items.fail(error.what());
    }
    Buffer block;
    if (const auto error = builder.append_block_to(block)) {
        items.fail(error->message());
    }
    return block;
}

std::optional<Buffer> parse_spaced_hex(std::string digits) {
    std::erase_if(digits, [](char letter) { return letter == ' ' || letter == '\n'; });
    return from_hex(digits);
}

}  // namespace

TimedPackets read_inline_records(const YamlNode& node, const Reader& reader) {
    const Editions editions(reader.catalog(), reader.scenario.editions);
    TimedPackets packets;
    Duration time{0};
    for (const YamlNode& record : node.one_or_more()) {
        const YamlFields fields = record.fields(keys_of("record"));
        time = optional_time(fields, "at").value_or(time);
        if (const YamlNode* hex = fields.find("hex")) {
            refuse_keys(fields, {"cat", "items", "text"}, "does not go with 'hex'");
            packets.push_back({time, hex->parsed(parse_spaced_hex, "pairs of hex digits")});
        } else if (const YamlNode* text = fields.find("text")) {
            refuse_keys(fields, {"cat", "items"}, "does not go with 'text'");
            const std::string line = text->text() + '\n';
            const Bytes octets = std::as_bytes(std::span(line));
            packets.push_back({time, {octets.begin(), octets.end()}});
        } else {
            packets.push_back({time, encode_record(fields, editions)});
        }
    }
    std::ranges::stable_sort(packets, {}, &TimedPacket::time);
    return packets;
}

}  // namespace northmark::scenarios
