#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "northmark/codec/bytes.hpp"

// A line of a hex dump is an offset, octets, and perhaps the same octets as text:
//
//     00000010: 0a00 0ad0 0007  ......        xxd, tcpdump -X
//     00000010  0a 00 0a d0 00 07  |......|   hexdump -C, od -t x1z
//     0010   0a 00 0a d0 00 07   ......       Wireshark, tshark -x
namespace northmark::io_detail {

struct DumpOffset {
    std::uint64_t value = 0;
    std::string_view digits;
    bool has_colon = false;
    std::string_view rest;  ///< Of the line.

    /// Whether the line's form shows that the digits are an offset, and not the first octets.
    [[nodiscard]] bool is_evident() const;
};

/// The line's first word, if that could be an offset.
[[nodiscard]] std::optional<DumpOffset> leading_offset(std::string_view line);

struct DumpOctets {
    Buffer octets;
    std::string problem;  ///< Why they cannot be read, if so.
};

/// Those after the offset. A text column has to agree with them.
[[nodiscard]] DumpOctets octets_after(const DumpOffset& offset);

}  // namespace northmark::io_detail
