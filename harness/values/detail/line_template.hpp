#pragma once

#include <optional>
#include <vector>

#include "harness/values/detail/line_scanner.hpp"
#include "harness/values/json_items.hpp"
#include "northmark/codec/record_template.hpp"

namespace northmark::values_detail {

/// Encodes the JSON lines that differ from a sample only in their values, without a parser.
class LineTemplate {
public:
    /// Among the tokens: those of the keys that say where a record goes.
    struct PlaceTokens {
        std::optional<std::size_t> input;
        std::optional<std::size_t> packet;
        std::optional<std::size_t> block;
        std::optional<std::size_t> time;
    };

    /// `line` is what the parser made of the scanned line, and `given` of its values went into
    /// `record`. Empty if a template could give other octets than the parser's way.
    [[nodiscard]] static std::optional<LineTemplate> of(const std::vector<LineToken>& tokens,
                                                        const JsonValue& line,
                                                        const std::vector<GivenElement>& given,
                                                        const Record& record);

    [[nodiscard]] const Edition& edition() const { return *edition_; }
    [[nodiscard]] const PlaceTokens& place_tokens() const { return place_tokens_; }

    /// Whether a line of the sample's outline agrees with it in all that selects a layout.
    [[nodiscard]] bool fits(const std::vector<LineToken>& tokens) const;
    /// For a line that fits. False, with `out` as it was, if it has a value that is left to the
    /// parser.
    [[nodiscard]] bool append_to(Buffer& out, const std::vector<LineToken>& tokens);

private:
    /// A token, and its place among the template's numbers or raws.
    struct Slot {
        std::size_t token = 0;
        std::size_t index = 0;
    };

    explicit LineTemplate(const Record& sample) : edition_(&sample.edition()), record_(sample) {}

    const Edition* edition_;
    RecordTemplate record_;
    PlaceTokens place_tokens_;
    std::vector<std::pair<std::size_t, std::string>> fixed_tokens_;
    std::vector<Slot> number_slots_;
    std::vector<Slot> raw_slots_;
    std::vector<std::size_t>
        never_negative_;           ///< Tokens of fields that had a sign in an earlier release.
    std::vector<double> numbers_;  ///< Those that the line leaves out stay as in the sample.
    std::vector<std::uint64_t> raws_;
};

}  // namespace northmark::values_detail
