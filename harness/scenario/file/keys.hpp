#pragma once

#include <map>
#include <span>
#include <string_view>
#include <vector>

namespace northmark::scenarios {

using KeySets = std::map<std::string_view, std::vector<std::string_view>>;

/// The keys of every map in a scenario, under the names that the JSON Schema gives those maps.
[[nodiscard]] const KeySets& key_sets();

[[nodiscard]] inline std::span<const std::string_view> keys_of(std::string_view map) {
    return key_sets().at(map);
}

}  // namespace northmark::scenarios
