#pragma once

#include <functional>
#include <string>
#include <vector>

#include "harness/values/detail/json_element.hpp"
#include "harness/values/record_format.hpp"
#include "northmark/codec/columns.hpp"

namespace northmark::values_detail {

/// The text of all records of one layout, prebuilt, with gaps for what differs between them.
class LayoutText {
public:
    using Filler = std::function<void(const RecordPlace&, const Row&, TextBuffer&)>;
    enum class Gap : std::uint8_t {
        whole,
        signed_whole,
        quantity,
        plain_quantity,
        element,
        packet,
        block,
        time,
        filler,
        none
    };

    // These build it from the values of one sample, from the start to the end.
    void add_text(std::string_view text) { text_ += text; }
    void drop_last_if(char character);
    /// For `packet`, `block` and `time`.
    void add_gap(Gap gap);
    /// As JSON has it.
    void add_value(const Value& value, const Record& sample);
    /// As `QuantityWriter::write_plain`.
    void add_plain_quantity(const Value& value, const Record& sample, double factor);
    void add_filler(Filler filler);
    void finish();

    [[nodiscard]] bool is_finished() const { return room_ != 0; }

    void write(const RecordPlace& place, const Row& row, TextBuffer& out);

private:
    /// Text is copied in whole pieces, which is faster than copying it exactly.
    static constexpr std::size_t piece = 32;

    /// Text, and then a gap.
    struct Step {
        std::uint32_t text_size = 0;
        Gap gap = Gap::none;
        ColumnPlace place;
        std::uint32_t index = 0;  ///< Of its element or filler.
    };
    /// A flag or a short code. It stands in the text, and is rewritten there when it changes.
    struct Digit {
        std::size_t position = 0;
        unsigned shift = 0;
        unsigned mask = 0;
    };
    struct DigitWord {
        std::int32_t octet = 0;
        std::uint64_t mask = 0;
        std::uint64_t shown = 0;  ///< The bits that the text has now.
        std::vector<Digit> digits;
    };

    Step& add_step(Gap gap);
    void add_element(Gap gap, const Value& value, const Record& sample, const JsonElement& element);
    void add_digit(const Value& value, const Record& sample, unsigned first_bit, unsigned bits);
    [[gnu::noinline]] void show(DigitWord& word, std::uint64_t bits);
    char* fill_gap(const Step& step, const RecordPlace& place, const Row& row, char* at,
                   TextBuffer& out) const;

    std::string text_;
    std::size_t stepped_size_ = 0;  ///< Of the text that `steps_` cover.
    std::vector<Step> steps_;
    std::vector<DigitWord> digit_words_;
    std::vector<JsonElement> elements_;
    std::vector<Filler> fillers_;
    std::size_t room_ = 0;
};

}  // namespace northmark::values_detail
