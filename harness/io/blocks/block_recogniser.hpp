#pragma once

#include <array>
#include <bitset>
#include <cstdint>

#include "northmark/codec/bytes.hpp"

namespace northmark {
class Catalog;
class Edition;
}  // namespace northmark

namespace northmark::io_detail {

/// How much some octets look like ASTERIX, broken or not.
enum class Likeness : std::uint8_t {
    none,
    weak,    ///< They open with a known category, as one in nine random datagrams does.
    near,    ///< And LEN is nearly their size.
    strong,  ///< Either LEN or the records agree with their size.
    valid,   ///< They are whole blocks, and the records of one can be walked.
};

/// Tells ASTERIX from other data, by the definitions.
class BlockRecogniser {
public:
    /// Null stands for the built-in definitions.
    explicit BlockRecogniser(const Catalog* catalog);

    [[nodiscard]] bool is_known(std::byte category) const {
        return known_[std::to_integer<std::size_t>(category)];
    }

    /// An edition under which the records of a block can be walked, or null. LEN is not looked at.
    [[nodiscard]] const Edition* fitting_edition(Bytes block);

    /// Whether `data` opens with a whole block whose records can be walked.
    [[nodiscard]] bool opens_with_valid_block(Bytes data);

    /// Whether `data` is whole blocks, of which one of the first few can be walked.
    [[nodiscard]] bool is_valid(Bytes data);

    /// `missing` octets followed `data`, but were not recorded.
    [[nodiscard]] Likeness likeness(Bytes data, std::size_t missing = 0);

    /// Whether a record can be walked after the first block header, whatever LEN says.
    [[nodiscard]] bool opens_with_record(Bytes data) const;

private:
    const Catalog* catalog_;
    std::bitset<256> known_;
    std::array<const Edition*, 256> last_fit_{};
};

/// Whether the octets are printable text. ASTERIX is not: LEN's first octet is nearly always small.
[[nodiscard]] bool is_plain_text(Bytes data);

}  // namespace northmark::io_detail
