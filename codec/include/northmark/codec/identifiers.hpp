#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace northmark {

/// The CAT octet of a block: `Category{48}`.
enum class Category : std::uint8_t {};

[[nodiscard]] constexpr unsigned number_of(Category category) {
    return static_cast<unsigned>(category);
}

/// An edition's number. 1.10 is newer than 1.9.
struct Version {
    std::uint16_t major_number = 0;
    std::uint16_t minor_number = 0;

    friend auto operator<=>(const Version&, const Version&) = default;
};

/// The system that sent a record: its System Area Code and System Identification Code.
struct Source {
    std::uint8_t sac = 0;
    std::uint8_t sic = 0;

    friend auto operator<=>(const Source&, const Source&) = default;
};

[[nodiscard]] std::string to_string(Category category);  ///< "CAT010"
[[nodiscard]] std::string to_string(Version version);    ///< "1.31"
[[nodiscard]] std::string to_string(Source source);      ///< "0/7"

/// Takes "10", "010" and "cat010", in either case.
[[nodiscard]] std::optional<Category> parse_category(std::string_view text);
[[nodiscard]] std::optional<Version> parse_version(std::string_view text);
[[nodiscard]] std::optional<Source> parse_source(std::string_view text);

}  // namespace northmark
