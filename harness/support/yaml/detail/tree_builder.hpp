#pragma once

#include <memory>

#include "harness/support/yaml/node.hpp"

namespace northmark::yaml_detail {

using SharedYamlFile = std::shared_ptr<const YamlFile>;

[[nodiscard]] YamlPlace place_at(const SharedYamlFile& file, std::size_t position);

/// yaml-cpp's own tree keeps repeated keys, lets aliases form cycles and drops all documents but
/// the first. So this one is built from the parser's events. Throws `Error`.
[[nodiscard]] YamlNode build_yaml_tree(const SharedYamlFile& file);

}  // namespace northmark::yaml_detail
