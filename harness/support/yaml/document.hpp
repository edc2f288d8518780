#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "harness/support/yaml/node.hpp"

namespace northmark {

inline constexpr std::size_t largest_yaml_text = std::size_t{1} << 20;
inline constexpr std::size_t deepest_yaml_nesting = 32;
/// These two count what anchors and aliases copy as well.
inline constexpr std::size_t most_yaml_nodes = 250'000;
inline constexpr std::size_t most_yaml_scalar_octets = std::size_t{16} << 20;

/// Reads one document, in any encoding that `decode_text` takes. Aliases and `<<` are expanded.
/// `name` is what errors call the file. Throws `Error`.
[[nodiscard]] YamlNode parse_yaml(std::string_view text, std::string name);

[[nodiscard]] YamlNode load_yaml(const std::string& path);

}  // namespace northmark
