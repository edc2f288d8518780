#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

namespace northmark {

class Catalog;
struct YamlNode;

/// How a decoder prints the values of a field.
struct PrintedForm {
    enum class Kind : std::uint8_t { as_sent, unit, counts, hex };

    Kind kind = Kind::as_sent;
    std::string unit;

    friend bool operator==(const PrintedForm&, const PrintedForm&) = default;
};

/// What one of a decoder's keys stands for.
struct MappedKey {
    enum class Basis : std::uint8_t { pinned, name, position, value };

    std::string field;  ///< "I048/200/GSP". Empty for a key that is not compared.
    PrintedForm form;
    Basis basis = Basis::pinned;
};

/// By the decoder's own path, "I048/200/CGS".
using DecoderMapping = std::map<std::string, MappedKey>;

/// "I048/200/GSP in kt"
[[nodiscard]] std::string to_string(const MappedKey& key);
[[nodiscard]] std::string_view to_string(MappedKey::Basis basis);

/// The text of a file that `read_mapping` takes.
[[nodiscard]] std::string to_yaml(const DecoderMapping& mapping);

/// Throws `YamlError`, also for a field that no edition has and for a unit that does not suit it.
[[nodiscard]] DecoderMapping read_mapping(const YamlNode& document, const Catalog& catalog);

}  // namespace northmark
