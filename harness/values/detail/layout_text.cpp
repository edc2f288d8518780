#include "harness/values/detail/layout_text.hpp"

#include <cstring>
#include <utility>

namespace northmark::values_detail {

void LayoutText::drop_last_if(char character) {
    if (text_.size() > stepped_size_ && text_.back() == character) {
        text_.pop_back();
    }
}

LayoutText::Step& LayoutText::add_step(Gap gap) {
    const std::size_t size = text_.size() - std::exchange(stepped_size_, text_.size());
    return steps_.emplace_back(Step{static_cast<std::uint32_t>(size), gap});
}

void LayoutText::add_gap(Gap gap) {
    add_step(gap);
}

void LayoutText::add_filler(Filler filler) {
    add_step(Gap::filler).index = static_cast<std::uint32_t>(fillers_.size());
    fillers_.push_back(std::move(filler));
}

void LayoutText::add_element(Gap gap, const Value& value, const Record& sample,
                             const JsonElement& element) {
    Step& step = add_step(gap);
    step.place = ColumnPlace::of(value, sample);
    step.index = static_cast<std::uint32_t>(elements_.size());
    elements_.push_back(element);
}

void LayoutText::add_digit(const Value& value, const Record& sample, unsigned first_bit,
                           unsigned bits) {
    const auto bit = static_cast<std::int32_t>(bit_in_record(value, sample) + first_bit);
    const auto end = bit + static_cast<std::int32_t>(bits);
    if (digit_words_.empty() || bit < digit_words_.back().octet * 8 ||
        end > digit_words_.back().octet * 8 + std::int32_t{word_bits}) {
        const Value digit(value.field(), value.block(), value.bit() + first_bit);
        digit_words_.push_back({LayoutPlace::of(digit, sample).octet});
    }
    DigitWord& word = digit_words_.back();
    const auto shift = static_cast<unsigned>(word.octet * 8 + std::int32_t{word_bits} - end);
    word.mask |= low_bits(bits) << shift;
    word.digits.push_back({text_.size(), shift, static_cast<unsigned>(low_bits(bits))});
    text_ += '0';
}

void LayoutText::add_value(const Value& value, const Record& sample) {
    constexpr unsigned widest_digit = 3;
    const Field& field = value.field();
    const JsonElement element(field);
    if (field.content == Content::octal) {
        text_ += '"';
        for (unsigned bit = 0; bit < field.bits; bit += widest_digit) {
            add_digit(value, sample, bit, widest_digit);
        }
        text_ += '"';
    } else if (element.is_whole() && field.bits <= widest_digit) {
        add_digit(value, sample, 0, field.bits);
    } else if (field.is_text() || field.is_hex() || field.bits > widest_single_load) {
        add_element(Gap::element, value, sample, element);
    } else {
        const Gap of_count = element.is_whole() ? Gap::whole : Gap::signed_whole;
        add_element(element.is_quantity() ? Gap::quantity : of_count, value, sample, element);
    }
}

void LayoutText::add_plain_quantity(const Value& value, const Record& sample, double factor) {
    add_element(Gap::plain_quantity, value, sample, JsonElement(value.field(), factor));
}

void LayoutText::finish() {
    add_step(Gap::none);
    text_.append(piece, ' ');
    room_ = text_.size() + steps_.size() * decimal_room;
    for (const JsonElement& element : elements_) {
        room_ += element.room();
    }
}

void LayoutText::show(DigitWord& word, std::uint64_t bits) {
    word.shown = bits;
    char* const text = text_.data();
    for (const Digit& digit : word.digits) {
        text[digit.position] = static_cast<char>('0' + (bits >> digit.shift & digit.mask));
    }
}

[[gnu::always_inline]] inline char* LayoutText::fill_gap(const Step& step, const RecordPlace& place,
                                                         const Row& row, char* at,
                                                         TextBuffer& out) const {
    switch (step.gap) {
        case Gap::whole:
            return write_whole(at, static_cast<std::uint64_t>(step.place.count_in(row.words)));
        case Gap::signed_whole:
            return write_signed(at, step.place.count_in(row.words));
        case Gap::quantity:
            return elements_[step.index].quantity().write(at, step.place.count_in(row.words));
        case Gap::plain_quantity:
            return elements_[step.index].quantity().write_plain(at, step.place.count_in(row.words));
        case Gap::element:
            return elements_[step.index].write(at, row.value_at(step.place));
        case Gap::packet:
            return write_whole(at, place.packet);
        case Gap::block:
            return write_whole(at, place.block);
        case Gap::time:
            return place.time ? write_time(at, *place.time) : at;
        case Gap::filler:
            out.advance_to(at);
            fillers_[step.index](place, row, out);
            return out.room(room_);
        default:
            return at;
    }
}

void LayoutText::write(const RecordPlace& place, const Row& row, TextBuffer& out) {
    for (DigitWord& word : digit_words_) {
        if (const std::uint64_t bits = load_word(row.words + word.octet) & word.mask;
            bits != word.shown) {
            show(word, bits);
        }
    }
    const char* text = text_.data();
    char* at = out.room(room_);
    for (const Step& step : steps_) {
        const std::size_t size = step.text_size;
        std::memcpy(at, text, piece);
        for (std::size_t done = piece; done < size; done += piece) {
            std::memcpy(at + done, text + done, piece);
        }
        text += size;
        at = fill_gap(step, place, row, at + size, out);
    }
    out.advance_to(at);
}

}  // namespace northmark::values_detail
