#include "harness/values/detail/json_template.hpp"

#include <algorithm>

#include "harness/values/detail/json_outline.hpp"
#include "northmark/codec/extents.hpp"

namespace northmark::values_detail {

/// Writes all of a unit but its values, and notes where they belong.
class JsonTemplate::Recorder : public JsonOutline {
public:
    struct Place {
        std::size_t position;  ///< In the text.
        Value value;
    };

    using JsonOutline::JsonOutline;

    void element(const Value& value) {
        end_value(put_key(value.field(), 0));
        places.push_back({out_.text().size() - 1, value});
    }

    std::vector<Place> places;
};

bool JsonTemplate::suits(const Field& unit) {
    const bool is_open = unit.shape == Shape::compound || unit.shape == Shape::explicit_length ||
                         unit.shape == Shape::choice;
    const bool is_wide_spare = unit.shape == Shape::spare && unit.bits > word_bits;
    return !is_open && !is_wide_spare && std::ranges::all_of(unit.parts, suits);
}

JsonTemplate::JsonTemplate(const Record& sample, const Field& unit, Extent extent,
                           std::span<const JsonElement> elements) {
    TextBuffer outline;
    Recorder recorder(outline);
    visit(sample, unit, extent, recorder);
    if (!recorder.is_regular()) {
        return;
    }
    constexpr unsigned widest_digit = 3;
    std::size_t position = 0;
    for (const auto& [next, value] : recorder.places) {
        const Field& field = value.field();
        Step& step = add_text(outline.text().substr(position, next - position));
        position = next;
        step.field = &field;
        step.element = &elements[field.index];
        step.bit_offset = static_cast<std::uint32_t>(value.bit() - std::size_t{extent.begin} * 8);
        step.gap = Gap::other;
        if (step.element->is_quantity()) {
            step.gap = field.is_signed ? Gap::signed_quantity : Gap::quantity;
        } else if (step.element->is_whole() && field.bits <= widest_single_load) {
            step.gap = field.bits <= widest_digit ? Gap::digit : Gap::whole;
        }
        step.bits_below = static_cast<std::uint8_t>(word_bits - field.bits);
        room_ += step.element->room();
    }
    add_text(outline.text().substr(position));
    ending_ = steps_.back();
    steps_.pop_back();
    const std::size_t count = unit.stride == 0 ? 1 : repetitions(unit, extent);
    for (std::size_t done = 0; done < count; ++done) {
        add_spares(unit, done * unit.stride, extent.size);
    }
}

/// Returns the step that the text ends in.
JsonTemplate::Step& JsonTemplate::add_text(std::string_view text) {
    do {
        Step& step = steps_.emplace_back();
        step.text_size = static_cast<std::uint8_t>(text.copy(step.text.data(), step.text.size()));
        text.remove_prefix(step.text_size);
        room_ += step.text.size();
    } while (!text.empty());
    return steps_.back();
}

void JsonTemplate::add_spares(const Field& field, std::size_t begin, std::size_t unit_size) {
    if (field.shape == Shape::spare && begin + field.end_octet <= unit_size) {
        spares_.push_back({static_cast<std::uint32_t>(begin * 8 + field.bit_offset), field.bits});
    }
    for (const Field& part : field.parts) {
        add_spares(part, begin, unit_size);
    }
}

}  // namespace northmark::values_detail
