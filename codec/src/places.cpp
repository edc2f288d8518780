#include "northmark/codec/places.hpp"

#include <algorithm>

namespace northmark {

LayoutPlace LayoutPlace::of(const Value& value, const Record& record) {
    const auto bit = static_cast<std::int32_t>(bit_in_record(value, record));
    const auto last_word =
        static_cast<std::int32_t>(record.octets().size()) - std::int32_t{word_octets};
    const std::int32_t octet = std::min(bit / 8, last_word);
    return {octet, static_cast<std::uint32_t>(bit - octet * 8)};
}

ColumnPlace ColumnPlace::of(const Value& value, const Record& sample) {
    const Field& field = value.field();
    const unsigned bits = std::min(field.bits, widest_single_load);
    return {.field = &field,
            .word = LayoutPlace::of(value, sample),
            .bits_below = word_bits - bits,
            .count_mask = field.is_signed ? -1 : static_cast<std::int64_t>(low_bits(bits)),
            .numerator = field.scale_numerator,
            .denominator = field.scale_denominator,
            .scale = field.number_of(1)};
}

}  // namespace northmark
