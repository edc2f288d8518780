#include "northmark/codec/record_template.hpp"

#include <algorithm>
#include <cmath>

#include "encode/refusals.hpp"
#include "northmark/codec/visit.hpp"

namespace northmark {

RecordTemplate::RecordTemplate(const Record& sample) : size_(sample.octets().size()) {
    append(blank_, sample.octets());
    blank_.resize(size_ + word_octets);
    const std::size_t first_bit = sample.offset_in_block() * 8;
    for_each_value(sample, [&](const Value& value) {
        const Field& element = value.field();
        if (element.bits <= word_bits && !element.is_selector) {
            add(element, value.bit() - first_bit);
        }
    });
}

void RecordTemplate::add(const Field& element, std::size_t bit) {
    constexpr unsigned widest_number = 50;
    write_bits(blank_, bit, element.bits, 0);
    if (element.is_text() || element.is_hex() || element.bits > widest_number) {
        raw_fields_.push_back(&element);
        raw_places_.push_back({bit, element.bits});
        return;
    }
    const std::size_t end = bit + element.bits;
    if (words_.empty() || end > words_.back().octet * 8 + word_bits) {
        const std::size_t step = words_.empty() ? word_octets : bit / 8 - words_.back().octet;
        words_.push_back({.octet = bit / 8, .carry = step < word_octets ? bit_at(step * 8) : 0});
    }
    ++words_.back().numbers;
    number_fields_.push_back(&element);
    number_places_.push_back({.scale_numerator = element.scale_numerator,
                              .scale_denominator = element.scale_denominator,
                              .tolerance = element.content == Content::quantity ? 1.0 : 0.0,
                              .lowest = element.fitting.lowest,
                              .mask = low_bits(element.bits),
                              .weight = bit_at(words_.back().octet * 8 + word_bits - end)});
}

/// Rounds and refuses as `Field::to_raw` does.
inline bool RecordTemplate::put_numbers(std::byte* record, std::span<const double> numbers) const {
    constexpr double largest_exact = 9007199254740992.0;
    const Place* place = number_places_.data();
    const double* number = numbers.data();
    std::uint64_t bits = 0;
    for (const Word& word : words_) {
        bits = bits * word.carry | load_word(&blank_[word.octet]);
        for (const Place* end = place + word.numbers; place != end; ++place, ++number) {
            const double counts = *number * place->scale_denominator / place->scale_numerator;
            if (!(std::abs(counts) < largest_exact)) [[unlikely]] {
                return false;
            }
            const auto count = static_cast<std::int64_t>(counts + std::copysign(0.5, counts));
            if (static_cast<std::uint64_t>(count - place->lowest) > place->mask ||
                std::abs(static_cast<double>(count) - counts) > place->tolerance) [[unlikely]] {
                return false;
            }
            bits |= (static_cast<std::uint64_t>(count) & place->mask) * place->weight;
        }
        const std::uint64_t octets = network_order(bits);
        std::memcpy(record + word.octet, &octets, sizeof octets);
    }
    return true;
}

inline bool RecordTemplate::put_raws(std::span<std::byte> record,
                                     std::span<const std::uint64_t> raws) const {
    for (std::size_t index = 0; index < raws.size(); ++index) {
        const auto [bit, width] = raw_places_[index];
        if (raws[index] > low_bits(width)) [[unlikely]] {
            return false;
        }
        write_bits(record.subspan(bit / 8), bit % 8, width, raws[index]);
    }
    return true;
}

std::optional<EncodeError> RecordTemplate::append_to(Buffer& out, std::span<const double> numbers,
                                                     std::span<const std::uint64_t> raws) const {
    const std::size_t begin = out.size();
    append(out, blank_);
    const bool is_written =
        numbers.size() == number_fields_.size() && raws.size() == raw_fields_.size() &&
        put_numbers(&out[begin], numbers) && put_raws(std::span(out).subspan(begin), raws);
    out.resize(is_written ? begin + size_ : begin);
    return is_written ? std::nullopt : std::optional(refusal(numbers, raws));
}

[[gnu::cold]] EncodeError RecordTemplate::refusal(std::span<const double> numbers,
                                                  std::span<const std::uint64_t> raws) const {
    if (numbers.size() == number_fields_.size() && raws.size() == raw_fields_.size()) {
        for (std::size_t index = 0; index < numbers.size(); ++index) {
            if (const Field& field = *number_fields_[index]; !field.to_raw(numbers[index])) {
                return {field.path, detail::why_number_is_refused(field, numbers[index])};
            }
        }
        for (std::size_t index = 0; index < raws.size(); ++index) {
            if (const Field& field = *raw_fields_[index]; raws[index] > low_bits(field.bits)) {
                return {field.path, detail::why_raw_is_refused(field, raws[index])};
            }
        }
    }
    return {"", "the template takes " + std::to_string(number_fields_.size()) + " numbers and " +
                    std::to_string(raw_fields_.size()) + " raw values"};
}

}  // namespace northmark
