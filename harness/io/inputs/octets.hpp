#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "northmark/codec/block.hpp"

// Numbers in headers. The caller has checked that the octets are there.
namespace northmark::io_detail {

constexpr std::size_t kibibyte = 1024;
constexpr std::size_t mebibyte = 1024 * kibibyte;

template <typename Number>
[[nodiscard]] Number native_at(Bytes octets, std::size_t at) {
    Number number{};
    std::memcpy(&number, octets.data() + at, sizeof number);
    return number;
}

[[nodiscard]] inline std::uint8_t u8_at(Bytes octets, std::size_t at) {
    return std::to_integer<std::uint8_t>(octets[at]);
}

[[nodiscard]] inline std::uint16_t u16_at(Bytes octets, std::size_t at,
                                          std::endian order = std::endian::big) {
    const auto number = native_at<std::uint16_t>(octets, at);
    return order == std::endian::native ? number : __builtin_bswap16(number);
}

[[nodiscard]] inline std::uint32_t u24_at(Bytes octets, std::size_t at) {
    return std::uint32_t{u8_at(octets, at)} << 16 | u16_at(octets, at + 1);
}

[[nodiscard]] inline std::uint32_t u32_at(Bytes octets, std::size_t at,
                                          std::endian order = std::endian::big) {
    const auto number = native_at<std::uint32_t>(octets, at);
    return order == std::endian::native ? number : __builtin_bswap32(number);
}

/// Appends the low `size` octets of `number`.
inline void put_number(Buffer& buffer, std::uint64_t number, std::size_t size,
                       std::endian order = std::endian::big) {
    for (std::size_t index = 0; index < size; ++index) {
        const std::size_t place = order == std::endian::big ? size - 1 - index : index;
        buffer.push_back(static_cast<std::byte>(number >> (8 * place)));
    }
}

[[nodiscard]] inline std::string_view as_characters(Bytes octets) {
    return {reinterpret_cast<const char*>(octets.data()), octets.size()};
}

/// How many of the octets are whole blocks by their LEN.
[[nodiscard]] inline std::size_t whole_blocks_size(Bytes octets) {
    BlockReader blocks(octets);
    while (blocks.next()) {
    }
    return octets.size() - blocks.rest().size();
}

/// Whether the octets are a run of blocks by their LEN, with nothing left over.
[[nodiscard]] inline bool is_whole_blocks(Bytes octets) {
    return !octets.empty() && whole_blocks_size(octets) == octets.size();
}

}  // namespace northmark::io_detail
