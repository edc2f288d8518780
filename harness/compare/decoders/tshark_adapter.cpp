#include <algorithm>

#include <fmt/format.h>

#include "harness/compare/decoders/adapter.hpp"
#include "harness/support/error.hpp"
#include "northmark/codec/numbers.hpp"

namespace northmark::decoders_detail {
namespace {

/// "asterix.021_V2_6_150_AS" gives "150/AS". Empty for what is no field, such as "asterix.FX".
std::string path_of_tshark_key(std::string_view key) {
    constexpr std::string_view protocol = "asterix.";
    const auto skip_word = [&] {
        const std::size_t end = key.find('_');
        key.remove_prefix(end == std::string_view::npos ? key.size() : end + 1);
    };
    if (!key.starts_with(protocol) || !parse_category(key.substr(protocol.size(), 3))) {
        return "";
    }
    skip_word();
    if (key.starts_with('V')) {
        skip_word();
        skip_word();
    }
    std::string path(key);
    std::replace(path.begin(), path.end(), '_', '/');
    return path;
}

void collect_tshark_values(const JsonValue& node, PrintedRecord& record) {
    for (const JsonValue& member : node.members) {
        if (member.kind == JsonValue::Kind::object) {
            collect_tshark_values(member, record);
        } else if (std::string path = path_of_tshark_key(member.key);
                   !path.empty() && !member.text.empty()) {
            record.add(std::move(path), member.text);
        }
    }
}

void read_tshark_block(const JsonValue& block, std::uint64_t packet,
                       std::vector<PrintedRecord>& out) {
    const JsonValue* category = block.find("asterix.category");
    for (const JsonValue& member : block.members) {
        if (member.kind == JsonValue::Kind::array || block.kind == JsonValue::Kind::array) {
            throw Error("run tshark without --no-duplicate-keys, which loses the order of fields");
        }
        if (member.key == "asterix.message" && category != nullptr) {
            PrintedRecord record{.packet = packet, .category = parse_category(category->text)};
            collect_tshark_values(member, record);
            out.push_back(std::move(record));
        }
    }
}

void read_tshark_frame(const JsonValue& object, std::uint64_t ordinal,
                       std::vector<PrintedRecord>& out) {
    const JsonValue* source = object.find("_source");
    const JsonValue* layers = source == nullptr ? nullptr : source->find("layers");
    if (layers == nullptr) {
        throw Error("expected a frame as 'tshark -T json' prints it");
    }
    const JsonValue* frame = layers->find("frame");
    const JsonValue* number = frame == nullptr ? nullptr : frame->find("frame.number");
    const std::uint64_t packet =
        number == nullptr ? ordinal : parse_decimal_or_hex(number->text).value_or(ordinal);
    for (const JsonValue& layer : layers->members) {
        if (layer.key == "asterix") {
            read_tshark_block(layer, packet, out);
        }
    }
}

bool is_shown_by_tshark(const Field& field) {
    for (const Field* outer = &field; outer != nullptr; outer = outer->parent) {
        if (outer->shape == Shape::explicit_length) {
            return false;
        }
    }
    return field.bits <= word_bits || field.is_text();
}

/// tshark prints octal codes and wide fields as plain numbers.
std::string respell_tshark(const Field& field, const std::string& printed) {
    const std::optional<std::uint64_t> number = parse_decimal_or_hex(printed);
    if (number && field.content == Content::octal) {
        return fmt::format("{:0{}o}", *number, field.bits / 3);
    }
    if (number && !field.is_text()) {
        return fmt::format("{:0{}x}", *number, (field.bits + 3) / 4);
    }
    return printed;
}

}  // namespace

const DecoderAdapter& tshark_adapter() {
    static constexpr DecoderAdapter adapter{.separators = "[,]",
                                            .read_object = read_tshark_frame,
                                            .shows = is_shown_by_tshark,
                                            .respell = respell_tshark};
    return adapter;
}

}  // namespace northmark::decoders_detail
