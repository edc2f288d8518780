#pragma once

#include <optional>

#include "northmark/codec/bytes.hpp"

namespace northmark {

enum class Framing : std::uint8_t {
    blocks,
    lines,  ///< Each with its line feed. One that is longer than `longest_live_line` is cut there.
};

inline constexpr std::size_t longest_live_line = std::size_t{1} << 20;

/// Cuts a live byte stream into blocks by their LEN. It holds at most one block and one `add`.
class LiveBlockSplitter {
public:
    explicit LiveBlockSplitter(Framing framing = Framing::blocks) : framing_(framing) {}

    /// Invalidates the views given out before.
    void add(Bytes octets);

    /// The next whole block. A LEN under 3 loses the framing: all that is held is then given out
    /// as one piece, for the checks to find, and cutting starts anew with the next `add`.
    [[nodiscard]] std::optional<Bytes> next();

    /// The start of a block that is not yet whole.
    [[nodiscard]] Bytes rest() const { return Bytes(held_).subspan(taken_); }

private:
    Framing framing_;
    Buffer held_;
    std::size_t taken_ = 0;
};

}  // namespace northmark
