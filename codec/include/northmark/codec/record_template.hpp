#pragma once

#include <optional>
#include <span>
#include <vector>

#include "northmark/codec/record_builder.hpp"

namespace northmark {

/// Encodes many records of one layout, several times as fast as a `RecordBuilder`. The layout is
/// that of a sample: its items, extents and repetitions. So are the values of its selectors, its
/// spare bits, its opaque content and any element over 64 bits. All other elements are given anew,
/// in the order in which they are sent. It is immutable, and safe to share between threads.
class RecordTemplate {
public:
    /// Only the sample's edition has to outlive the template.
    explicit RecordTemplate(const Record& sample);

    /// The elements that `append_to` takes as physical values, codes or counts.
    [[nodiscard]] std::span<const Field* const> number_fields() const { return number_fields_; }
    /// Those that it takes as the bits to send: text, hex digits, and integers too wide for a
    /// double.
    [[nodiscard]] std::span<const Field* const> raw_fields() const { return raw_fields_; }
    /// The record with all of those zero. Templates of one edition that agree in it are alike.
    [[nodiscard]] Bytes blank() const { return Bytes(blank_).first(size_); }

    /// Appends the record, FSPEC first. What a builder would refuse is refused, and `out` is then
    /// as it was.
    [[nodiscard]] std::optional<EncodeError> append_to(
        Buffer& out, std::span<const double> numbers,
        std::span<const std::uint64_t> raws = {}) const;

private:
    /// A number, on its way into a `Word`.
    struct Place {
        double scale_numerator = 1;
        double scale_denominator = 1;
        double tolerance = 0;  ///< How far rounding may move a count.
        std::int64_t lowest = 0;
        std::uint64_t mask = 0;
        std::uint64_t weight = 0;  ///< Of its lowest bit in the word.
    };
    /// Eight octets of the record, and how many of the numbers go into them.
    struct Word {
        std::size_t octet = 0;
        std::size_t numbers = 0;
        std::uint64_t carry = 0;  ///< Moves up those bits of the word before that it overlaps.
    };
    struct RawPlace {
        std::size_t bit = 0;
        unsigned width = 0;
    };

    void add(const Field& element, std::size_t bit);
    [[nodiscard]] bool put_numbers(std::byte* record, std::span<const double> numbers) const;
    [[nodiscard]] bool put_raws(std::span<std::byte> record,
                                std::span<const std::uint64_t> raws) const;
    [[nodiscard]] EncodeError refusal(std::span<const double> numbers,
                                      std::span<const std::uint64_t> raws) const;

    std::size_t size_;
    Buffer blank_;  ///< With room for a word after the record.
    std::vector<const Field*> number_fields_;
    std::vector<const Field*> raw_fields_;
    std::vector<Place> number_places_;
    std::vector<Word> words_;
    std::vector<RawPlace> raw_places_;
};

}  // namespace northmark
