#include "reports/model/shard.hpp"

#include <algorithm>

#include "northmark/codec/numbers.hpp"

namespace northmark {

std::string to_string(Shard shard) {
    return std::to_string(shard.index) + '/' + std::to_string(shard.count);
}

std::optional<Shard> parse_shard(std::string_view text) {
    const std::size_t slash = std::min(text.find('/'), text.size());
    const auto index = parse_number<decltype(Shard::index)>(text.substr(0, slash));
    const auto count =
        parse_number<decltype(Shard::count)>(text.substr(std::min(slash + 1, text.size())));
    if (!index || !count || *index == 0 || *index > *count) {
        return std::nullopt;
    }
    return Shard{*index, *count};
}

}  // namespace northmark
