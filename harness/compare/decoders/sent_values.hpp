#pragma once

#include <optional>
#include <string>
#include <vector>

#include "harness/compare/decoders/adapter.hpp"
#include "harness/compare/decoders/mapping.hpp"
#include "northmark/codec/record.hpp"

namespace northmark::decoders_detail {

struct SentValue {
    const Field* field;
    std::string text;
    std::optional<double> number;      ///< Absent for text and hex.
    std::optional<std::uint64_t> raw;  ///< Absent for what is wider than 64 bits.
};

/// Those that the adapter's decoder shows, in the order in which they were sent.
[[nodiscard]] std::vector<SentValue> sent_values(const Record& record,
                                                 const DecoderAdapter& adapter);

/// The content of an explicit item, for a decoder that does not take it apart.
[[nodiscard]] SentValue opaque_value(const Field& field, Bytes content);

/// "I010/042/X" for the "042/X" of a record of CAT010.
[[nodiscard]] std::string full_path(Category category, std::string_view within);

/// How finely a decoder prints the numbers under one key. One number does not show it, since zeros
/// at its end may have been left out.
class Precision {
public:
    void take(std::string_view printed);

    /// How far rounding may have moved that number.
    [[nodiscard]] double rounding_of(double number) const;
    /// Whether the numbers had enough digits to show their unit.
    [[nodiscard]] bool shows_unit() const { return digits_ > 1; }

private:
    double finest_step_ = 1;
    double digits_ = 0;
};

/// The number that `printed` means in that form, in the unit of the field.
[[nodiscard]] std::optional<double> number_in(const Field& field, const PrintedForm& form,
                                              std::string_view printed);

/// Whether `printed` is the sent value in that form, but for rounding.
[[nodiscard]] bool is_printed_as(const SentValue& sent, const PrintedForm& form,
                                 const Precision& precision, std::string_view printed);

/// The forms in which decoders are known to print such a field, the plainest first.
[[nodiscard]] std::vector<PrintedForm> known_forms(const Field& field);

/// In lower case, and without blanks around it.
[[nodiscard]] std::string plain_text(std::string_view text);

}  // namespace northmark::decoders_detail
