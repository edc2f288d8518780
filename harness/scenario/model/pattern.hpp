#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace northmark::scenarios {

/// A regular expression in RE2's syntax. Matching takes time in proportion to the line's length.
class Pattern {
public:
    static constexpr std::size_t longest_text = 4096;

    /// Throws `Error` for a faulty or an oversized one.
    explicit Pattern(const std::string& text);

    /// Whether it occurs anywhere in the line.
    [[nodiscard]] bool matches(std::string_view line) const;
    /// The number of a named group. Throws `Error`, which lists the names, when there is none.
    [[nodiscard]] int group_named(const std::string& name) const;
    /// What the group took of the line, if it took part in a match.
    [[nodiscard]] std::optional<std::string_view> group_in(std::string_view line, int group) const;

private:
    struct Compiled;
    std::shared_ptr<const Compiled> compiled_;
};

}  // namespace northmark::scenarios
