#include "harness/compare/decoders/mapping.hpp"

#include <array>

#include <fmt/core.h>

#include "harness/records/field_path.hpp"
#include "harness/records/units.hpp"
#include "harness/support/yaml/node.hpp"
#include "reports/formats/escape.hpp"

namespace northmark {

namespace {

constexpr std::string_view not_compared = "not compared";

std::string yaml_quoted(std::string_view text) {
    std::string quoted = "\"";
    for (const char character : valid_utf8(text)) {
        const bool is_control = static_cast<unsigned char>(character) < ' ' || character == 0x7f;
        if (is_control || character == '"' || character == '\\') {
            quoted += fmt::format("\\x{:02x}", static_cast<unsigned>(character));
        } else {
            quoted += character;
        }
    }
    return quoted + '"';
}

MappedKey parse_mapped_key(std::string_view text, const Catalog& catalog) {
    if (text == not_compared) {
        return {};
    }
    constexpr std::string_view separator = " in ";
    const std::size_t end = text.find(separator);
    const FieldPath path(text.substr(0, end), catalog);
    MappedKey key{.field = path.text()};
    if (end == std::string_view::npos) {
        return key;
    }
    const std::string_view form = text.substr(end + separator.size());
    if (form == "counts" || form == "hex") {
        key.form.kind = form == "hex" ? PrintedForm::Kind::hex : PrintedForm::Kind::counts;
    } else if (units_like(form).empty()) {
        throw Error(fmt::format("'{}' is not 'counts', 'hex' or a known unit", form));
    } else {
        key.form = {PrintedForm::Kind::unit, std::string(form)};
        const std::string& unit = path.newest().structure->unit;
        if (path.newest().shape == Shape::element && !unit_factor(unit, form)) {
            throw Error(fmt::format("{} cannot be converted to {}", key.field, form));
        }
    }
    return key;
}

}  // namespace

std::string to_string(const MappedKey& key) {
    if (key.field.empty()) {
        return std::string(not_compared);
    }
    const std::array<std::string, 4> forms{"", " in " + key.form.unit, " in counts", " in hex"};
    return key.field + forms.at(static_cast<std::size_t>(key.form.kind));
}

std::string_view to_string(MappedKey::Basis basis) {
    constexpr std::array<std::string_view, 4> words{"pinned", "by name", "by position", "by value"};
    return words.at(static_cast<std::size_t>(basis));
}

std::string to_yaml(const DecoderMapping& mapping) {
    std::string text = mapping.empty() ? "version: 1\nkeys: {}\n" : "version: 1\nkeys:\n";
    for (const auto& [printed, key] : mapping) {
        text += fmt::format("  {}: {}{}\n", yaml_quoted(printed), to_string(key),
                            key.field.empty() ? "" : fmt::format("  # {}", to_string(key.basis)));
    }
    return text;
}

DecoderMapping read_mapping(const YamlNode& document, const Catalog& catalog) {
    const YamlFields fields = document.fields({"version", "keys"});
    if (const YamlNode* version = fields.find("version");
        version != nullptr && version->integer() != 1) {
        version->fail("this release reads version 1 of a mapping");
    }
    DecoderMapping mapping;
    for (const YamlEntry& entry : fields.required("keys").entries()) {
        const MappedKey& key = mapping[entry.key.scalar] = entry.value.parsed(
            [&](std::string_view text) { return parse_mapped_key(text, catalog); });
        if (!key.field.empty() && item_of(key.field) != item_of(entry.key.scalar)) {
            entry.value.fail("a key can stand only for a field of its own item");
        }
    }
    return mapping;
}

}  // namespace northmark
