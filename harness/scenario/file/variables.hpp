#pragma once

#include <string>
#include <vector>

#include "harness/scenario/model/scenario.hpp"

namespace northmark::scenarios {

inline constexpr std::size_t longest_expansion = std::size_t{1} << 20;

/// Replaces each `${name}`, once, and `$${` with `${`. Adds the names to `used`, if given.
/// Throws `Error` for an unknown name, and past `longest_expansion`.
[[nodiscard]] std::string expand(std::string_view text, const Variables& variables,
                                 std::vector<std::string>* used = nullptr);

/// `${in.port}` and the like, for a channel that is at `address` or in the folder `scratch`.
[[nodiscard]] Variables variables_of(const Channel& channel, const NetworkAddress& address,
                                     const std::string& scratch);

[[nodiscard]] std::string path_of(const Channel& file_channel, const std::string& scratch);

}  // namespace northmark::scenarios
