#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "northmark/codec/definition.hpp"

namespace northmark::detail {

using SharedText = std::shared_ptr<const DefinitionText>;

/// A line that is neither blank nor a comment.
struct OutlineLine {
    const SharedText* source = nullptr;
    std::string_view text;  ///< Without its indentation.
    std::uint32_t number = 0;
    std::uint32_t column = 0;
    std::uint32_t indent = 0;            ///< In spaces, with a tab stop at every eighth.
    std::span<const OutlineLine> below;  ///< The lines indented under it, at any depth.

    [[nodiscard]] Location where() const { return {*source, number, column}; }
};

using OutlineLines = std::vector<const OutlineLine*>;

/// A text as lines nested by their indentation. Both notations are written that way.
class Outline {
public:
    explicit Outline(SharedText source);
    Outline(const Outline&) = delete;
    Outline& operator=(const Outline&) = delete;

    [[nodiscard]] OutlineLines top() const;
    [[nodiscard]] Location start() const { return {source_, 1, 1}; }

private:
    void split_lines();
    void nest_lines();

    SharedText source_;
    std::vector<OutlineLine> lines_;
};

/// The lines directly under `line`. Throws when they are indented unevenly.
[[nodiscard]] OutlineLines children_of(const OutlineLine& line);

/// Throws when anything is indented under `line`.
void expect_no_children(const OutlineLine& line);

}  // namespace northmark::detail
