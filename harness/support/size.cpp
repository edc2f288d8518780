#include "harness/support/size.hpp"

#include "northmark/codec/numbers.hpp"

namespace northmark {

std::optional<std::uint64_t> parse_size(std::string_view text, LetterUnits letters) {
    const auto take_suffix = [&](std::string_view suffix) {
        const bool is_there = text.ends_with(suffix);
        text.remove_suffix(is_there ? suffix.size() : 0);
        return is_there;
    };
    const bool has_binary_unit = take_suffix("iB");
    const bool is_binary = has_binary_unit || (!take_suffix("B") && letters == LetterUnits::binary);
    const int power = take_suffix("k") || take_suffix("K") ? 1
                      : take_suffix("M")                   ? 2
                      : take_suffix("G")                   ? 3
                                                           : 0;
    take_suffix(" ");
    const double size =
        parse_number<double>(text).value_or(0) * std::pow(is_binary ? 1024 : 1000, power);
    if (size < 1 || size >= 1e18 || (has_binary_unit && power == 0)) {
        return std::nullopt;
    }
    return static_cast<std::uint64_t>(size);
}

}  // namespace northmark
