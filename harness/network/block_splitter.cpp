#include "harness/network/block_splitter.hpp"

namespace northmark {

void LiveBlockSplitter::add(Bytes octets) {
    held_.erase(held_.begin(), held_.begin() + static_cast<std::ptrdiff_t>(taken_));
    taken_ = 0;
    append(held_, octets);
}

std::optional<Bytes> LiveBlockSplitter::next() {
    constexpr std::size_t header_size = 3;
    const Bytes octets = rest();
    if (octets.size() < header_size) {
        return std::nullopt;
    }
    const std::size_t length =
        std::to_integer<std::size_t>(octets[1]) << 8 | std::to_integer<std::size_t>(octets[2]);
    if (length > octets.size()) {
        return std::nullopt;
    }
    const Bytes block = length < header_size ? octets : octets.first(length);
    taken_ += block.size();
    return block;
}

}  // namespace northmark
