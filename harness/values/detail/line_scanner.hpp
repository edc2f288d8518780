#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace northmark::values_detail {

/// A number or a string that is the value of a key or an entry of an array.
struct LineToken {
    std::string_view text;  ///< Of a string, without its quotes.
    double number = 0;
};

/// Takes a JSON line apart into its tokens and its outline, which is all the rest. Of lines with
/// one outline, all are valid JSON if one is.
class LineScanner {
public:
    static constexpr std::size_t longest_line = 16'384;

    /// False for a line that it leaves to the parser: a long one, or one with an escape, a
    /// character outside ASCII in a value, or a number that JSON does not have.
    [[nodiscard]] bool scan(std::string_view line);

    [[nodiscard]] std::string_view outline() const { return {outline_.data(), outline_size_}; }
    /// Valid until the next `scan`.
    [[nodiscard]] const std::vector<LineToken>& tokens() const { return tokens_; }

private:
    std::string padded_;
    std::string outline_;
    std::size_t outline_size_ = 0;
    std::vector<LineToken> tokens_;
};

}  // namespace northmark::values_detail
