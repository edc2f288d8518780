#pragma once

#include "harness/io/inputs/octets.hpp"
#include "harness/io/inputs/read_context.hpp"

namespace northmark::io_detail {

/// Notices hex whose lines end at a fixed width, as `xxd -p` has them, and not with a datagram.
class WrappedLines {
public:
    void observe(Bytes line) {
        if (joined_.size() <= 2 * largest_block_size) {
            has_ragged_line_ = has_ragged_line_ || !is_whole_blocks(line);
            append(joined_, line);
        }
    }

    void conclude(const ReadContext& context) const {
        const Bytes blocks = Bytes(joined_).first(whole_blocks_size(joined_));
        const bool fits = blocks.size() == joined_.size() || blocks.size() > largest_block_size;
        if (has_ragged_line_ && fits && context.recogniser.is_valid(blocks)) {
            context.notes.add_hint("each line of " + context.name +
                                   " was taken for a datagram, but its blocks run on across "
                                   "lines; 'xxd -r -p' joins them");
        }
    }

private:
    Buffer joined_;  ///< The first lines.
    bool has_ragged_line_ = false;
};

}  // namespace northmark::io_detail
