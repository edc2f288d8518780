#include "northmark/codec/bits.hpp"

namespace northmark {

std::uint64_t read_bits_singly(Bytes data, std::size_t bit, unsigned width) {
    std::uint64_t value = 0;
    for (const std::size_t end = bit + width; bit < end;) {
        const auto taken = static_cast<unsigned>(std::min(8 - bit % 8, end - bit));
        const std::size_t shift = 8 - bit % 8 - taken;
        value = value << taken | (octet_at(data, bit / 8) >> shift & low_bits(taken));
        bit += taken;
    }
    return value;
}

std::uint64_t bits_from_short_data(Bytes data, std::size_t bit) {
    const auto width = static_cast<unsigned>(data.size() * 8 - bit);
    return read_bits_singly(data, bit, width) << (word_bits - width);
}

void write_bits_singly(std::span<std::byte> data, std::size_t bit, unsigned width,
                       std::uint64_t value) {
    for (const std::size_t end = bit + width; bit < end;) {
        const auto taken = static_cast<unsigned>(std::min(8 - bit % 8, end - bit));
        const std::size_t shift = 8 - bit % 8 - taken;
        const std::uint64_t piece = value >> (end - bit - taken) & low_bits(taken);
        const std::uint64_t kept = octet_at(data, bit / 8) & ~(low_bits(taken) << shift);
        data[bit / 8] = static_cast<std::byte>(kept | piece << shift);
        bit += taken;
    }
}

bool all_zero(Bytes data, std::size_t bit, std::size_t width) {
    constexpr std::size_t step = 56;
    for (std::size_t done = 0; done < width; done += step) {
        if (read_bits(data, bit + done, static_cast<unsigned>(std::min(step, width - done))) != 0) {
            return false;
        }
    }
    return true;
}

}  // namespace northmark
