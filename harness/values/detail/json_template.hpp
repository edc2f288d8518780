#pragma once

#include <array>
#include <span>
#include <string_view>
#include <vector>

#include "harness/values/detail/json_element.hpp"
#include "harness/values/text_buffer.hpp"
#include "northmark/codec/extents.hpp"
#include "northmark/codec/record.hpp"

namespace northmark::values_detail {

/// The JSON of an item or subfield of one size, prebuilt, with gaps for the values.
class JsonTemplate {
public:
    /// Whether the unit's size alone decides where its values lie.
    [[nodiscard]] static bool suits(const Field& unit);

    JsonTemplate() = default;
    /// Made from one sample, and left empty if that is irregular. `elements` are at each field's
    /// index, and must outlive the template.
    JsonTemplate(const Record& sample, const Field& unit, Extent extent,
                 std::span<const JsonElement> elements);

    [[nodiscard]] bool empty() const { return room_ == 0; }

    /// For the unit at octet `begin` of `block`. Returns whether its spare bits are all zero.
    bool write(Bytes block, std::size_t begin, TextBuffer& out) const;

private:
    class Recorder;

    enum class Gap : std::uint8_t { digit, whole, quantity, signed_quantity, other, none };

    /// Text, and then a value.
    struct Step {
        std::array<char, 16> text{};  ///< Copied whole, which is faster than copying it exactly.
        std::uint8_t text_size = 0;
        Gap gap = Gap::none;
        std::uint8_t bits_below = 0;  ///< In a word that has the value at its top.
        std::uint32_t bit_offset = 0;
        const Field* field = nullptr;
        const JsonElement* element = nullptr;
    };
    struct Spare {
        std::uint32_t bit_offset = 0;
        std::uint32_t bits = 0;
    };

    static char* fill_gap(const Step& step, Bytes block, std::size_t bit, char* at);
    Step& add_text(std::string_view text);
    void add_spares(const Field& field, std::size_t begin, std::size_t unit_size);

    std::vector<Step> steps_;
    Step ending_;
    std::vector<Spare> spares_;
    std::size_t room_ = 0;
};

[[gnu::always_inline]] inline char* JsonTemplate::fill_gap(const Step& step, Bytes block,
                                                           std::size_t bit, char* at) {
    const std::uint64_t bits = bits_from(block, bit);
    if (step.gap == Gap::digit) {
        *at = static_cast<char>('0' + (bits >> step.bits_below));
        return at + 1;
    }
    if (step.gap == Gap::whole) {
        return write_whole(at, bits >> step.bits_below);
    }
    if (step.gap == Gap::quantity || step.gap == Gap::signed_quantity) {
        const auto count = step.gap == Gap::quantity
                               ? static_cast<std::int64_t>(bits >> step.bits_below)
                               : static_cast<std::int64_t>(bits) >> step.bits_below;
        return step.element->quantity().write(at, count);
    }
    return step.gap == Gap::none ? at : step.element->write(at, Value(*step.field, block, bit));
}

[[gnu::always_inline]] inline bool JsonTemplate::write(Bytes block, std::size_t begin,
                                                       TextBuffer& out) const {
    char* at = out.room(room_);
    for (const Step& step : steps_) {
        std::memcpy(at, step.text.data(), step.text.size());
        at = fill_gap(step, block, begin * 8 + step.bit_offset, at + step.text_size);
    }
    std::memcpy(at, ending_.text.data(), ending_.text.size());
    out.advance_to(at + ending_.text_size);
    bool are_spares_zero = true;
    for (const Spare& spare : spares_) {
        are_spares_zero &= read_bits(block, begin * 8 + spare.bit_offset, spare.bits) == 0;
    }
    return are_spares_zero;
}

}  // namespace northmark::values_detail
