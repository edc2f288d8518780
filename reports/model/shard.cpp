#include "reports/model/shard.hpp"

#include <charconv>

namespace northmark {

std::string to_string(Shard shard) {
    return std::to_string(shard.index) + '/' + std::to_string(shard.count);
}

std::optional<Shard> parse_shard(std::string_view text) {
    Shard shard;
    const char* end = text.data() + text.size();
    const auto index = std::from_chars(text.data(), end, shard.index);
    if (index.ec != std::errc{} || index.ptr == end || *index.ptr != '/') {
        return std::nullopt;
    }
    const auto count = std::from_chars(index.ptr + 1, end, shard.count);
    if (count.ec != std::errc{} || count.ptr != end) {
        return std::nullopt;
    }
    if (shard.index == 0 || shard.index > shard.count) {
        return std::nullopt;
    }
    return shard;
}

}  // namespace northmark
