#include "northmark/codec/block.hpp"

namespace northmark {

Fault BlockReader::length_fault() const {
    Fault fault{.rule = Rule::block_length, .offset = offset_, .available = rest_.size()};
    if (rest_.size() < block_header_size) {
        fault.size = static_cast<std::uint32_t>(rest_.size());
        return fault;
    }
    fault.offset += 1;
    fault.size = 2;
    fault.found = announced_length(rest_);
    return fault;
}

std::size_t begin_block(Buffer& out, Category category) {
    const std::size_t start = out.size();
    out.push_back(static_cast<std::byte>(category));
    out.push_back(std::byte{0});
    out.push_back(std::byte{0});
    return start;
}

bool end_block(Buffer& out, std::size_t start) {
    const std::size_t length = out.size() - start;
    if (length > largest_block_size) {
        return false;
    }
    out[start + 1] = static_cast<std::byte>(length >> 8);
    out[start + 2] = static_cast<std::byte>(length);
    return true;
}

}  // namespace northmark
