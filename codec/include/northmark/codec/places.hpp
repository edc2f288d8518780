#pragma once

#include <cstdint>

#include "northmark/codec/record.hpp"

namespace northmark {

/// Where an element lies in a record of a known layout: in a word that is within its block, and
/// does not run past the record.
struct LayoutPlace {
    std::int32_t octet = 0;  ///< From the FSPEC; it may reach back into the block's header.
    std::uint32_t skipped_bits = 0;

    /// `value` is of `record`, whose layout can be learnt.
    [[nodiscard]] static LayoutPlace of(const Value& value, const Record& record);

    /// As `bits_from`.
    [[nodiscard]] std::uint64_t bits_in(const std::byte* record) const {
        return load_word(record + octet) << skipped_bits;
    }
};

/// Where the records of one layout keep a column's value.
struct ColumnPlace {
    const Field* field = nullptr;  ///< Null if they have none. Of a choice, the alternative.
    LayoutPlace word;
    /// This and `count_mask` turn a word with the value at its top into a count.
    std::uint32_t bits_below = 0;
    std::uint32_t column = 0;
    std::int64_t count_mask = 0;
    double numerator = 1;
    double denominator = 1;
    double scale = 1;  ///< Of a count, in the reader's unit.

    /// `value` is of `sample`.
    [[nodiscard]] static ColumnPlace of(const Value& value, const Record& sample);

    [[nodiscard]] std::int64_t count_in(const std::byte* record) const {
        return static_cast<std::int64_t>(word.bits_in(record)) >> bits_below & count_mask;
    }
};

}  // namespace northmark
