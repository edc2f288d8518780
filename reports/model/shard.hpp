#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace northmark {

/// One of `count` parts of a job, numbered from 1.
struct Shard {
    std::uint32_t index = 1;
    std::uint32_t count = 1;

    /// Whether the input or scenario at `position`, counted from 0, belongs to this shard.
    [[nodiscard]] bool takes(std::size_t position) const { return position % count + 1 == index; }
    friend auto operator<=>(const Shard&, const Shard&) = default;
};

[[nodiscard]] std::string to_string(Shard shard);  ///< "2/4"

/// Reads "I/N", with I from 1 to N.
[[nodiscard]] std::optional<Shard> parse_shard(std::string_view text);

}  // namespace northmark
