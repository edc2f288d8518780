#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>

#include "northmark/codec/bytes.hpp"

// Bit fields in network order: bit 0 is the most significant one of the first octet.
namespace northmark {

inline constexpr std::size_t word_octets = 8;
inline constexpr unsigned word_bits = 64;

/// `width` is 1 to 64.
[[nodiscard]] constexpr std::uint64_t low_bits(unsigned width) {
    return ~std::uint64_t{0} >> (word_bits - width);
}

[[nodiscard]] constexpr std::uint64_t bit_at(std::size_t index) {
    return std::uint64_t{1} << index;
}

/// Clears the lowest set bit of `bits`, which is not 0, and returns its index.
[[nodiscard]] inline std::size_t take_lowest(std::uint64_t& bits) {
    const auto index = static_cast<unsigned>(__builtin_ctzll(bits));
    bits &= bits - 1;
    return index;
}

[[nodiscard]] inline unsigned octet_at(Bytes data, std::size_t index) {
    return std::to_integer<unsigned>(data[index]);
}

[[nodiscard]] inline std::uint64_t network_order(std::uint64_t word) {
    return std::endian::native == std::endian::little ? __builtin_bswap64(word) : word;
}

[[nodiscard]] inline std::uint64_t load_word(const std::byte* at) {
    std::uint64_t word = 0;
    std::memcpy(&word, at, word_octets);
    return network_order(word);
}

[[nodiscard]] std::uint64_t read_bits_singly(Bytes data, std::size_t bit, unsigned width);
void write_bits_singly(std::span<std::byte> data, std::size_t bit, unsigned width,
                       std::uint64_t value);

/// As many bits as `bits_from` gives wherever they start.
inline constexpr unsigned widest_single_load = 57;

[[nodiscard]] std::uint64_t bits_from_short_data(Bytes data, std::size_t bit);

/// The bits from `bit` on, which lies within `data`, at the top of a word. Nothing outside `data`
/// is touched: near its end the word that is loaded starts earlier.
[[nodiscard, gnu::always_inline]] inline std::uint64_t bits_from(Bytes data, std::size_t bit) {
    if (data.size() < word_octets) [[unlikely]] {
        return bits_from_short_data(data, bit);
    }
    const std::size_t first = std::min(bit / 8, data.size() - word_octets);
    return load_word(&data[first]) << (bit - first * 8);
}

/// The field is 1 to 64 bits wide and lies within `data`.
[[nodiscard, gnu::always_inline]] inline std::uint64_t read_bits(Bytes data, std::size_t bit,
                                                                 unsigned width) {
    if (width > widest_single_load) [[unlikely]] {
        return read_bits_singly(data, bit, width);
    }
    return bits_from(data, bit) >> (word_bits - width);
}

/// The counterpart of `read_bits`. `value` fits `width`.
inline void write_bits(std::span<std::byte> data, std::size_t bit, unsigned width,
                       std::uint64_t value) {
    const std::size_t first = bit / word_bits * word_octets;
    const std::size_t end = bit % word_bits + width;
    if (first + word_octets > data.size() || end > word_bits) [[unlikely]] {
        write_bits_singly(data, bit, width, value);
        return;
    }
    // Whole aligned words, so that each load finds the store before it in the CPU's buffer.
    const std::size_t shift = word_bits - end;
    const std::uint64_t kept = load_word(&data[first]) & ~(low_bits(width) << shift);
    const std::uint64_t word = network_order(kept | value << shift);
    std::memcpy(&data[first], &word, word_octets);
}

/// Whether a run of any length is all zero.
[[nodiscard]] bool all_zero(Bytes data, std::size_t bit, std::size_t width);

}  // namespace northmark
