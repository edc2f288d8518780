#include "harness/io/network/block_splitter.hpp"

#include <algorithm>

#include "northmark/codec/block.hpp"

namespace northmark {

void LiveBlockSplitter::add(Bytes octets) {
    held_.erase(held_.begin(), held_.begin() + static_cast<std::ptrdiff_t>(taken_));
    taken_ = 0;
    append(held_, octets);
}

std::optional<Bytes> LiveBlockSplitter::next() {
    const Bytes octets = rest();
    if (framing_ == Framing::lines) {
        const Bytes head = octets.first(std::min(octets.size(), longest_live_line));
        const auto end = std::ranges::find(head, std::byte{'\n'});
        if (end == head.end() && head.size() < longest_live_line) {
            return std::nullopt;
        }
        const Bytes line(head.begin(), end == head.end() ? end : end + 1);
        taken_ += line.size();
        return line;
    }
    if (octets.size() < block_header_size) {
        return std::nullopt;
    }
    const std::size_t length = announced_length(octets);
    if (length > octets.size()) {
        return std::nullopt;
    }
    const Bytes block = length < block_header_size ? octets : octets.first(length);
    taken_ += block.size();
    return block;
}

}  // namespace northmark
