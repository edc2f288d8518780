#pragma once

#include <optional>

#include "northmark/codec/bytes.hpp"

namespace northmark {

/// Cuts a live byte stream into blocks by their LEN. It holds at most one block and one `add`.
class LiveBlockSplitter {
public:
    /// Invalidates the views given out before.
    void add(Bytes octets);

    /// The next whole block. A LEN under 3 loses the framing: all that is held is then given out
    /// as one piece, for the checks to find, and cutting starts anew with the next `add`.
    [[nodiscard]] std::optional<Bytes> next();

    /// The start of a block that is not yet whole.
    [[nodiscard]] Bytes rest() const { return Bytes(held_).subspan(taken_); }

private:
    Buffer held_;
    std::size_t taken_ = 0;
};

}  // namespace northmark
