#pragma once

#include "harness/scenario/expectations/context.hpp"

namespace northmark::scenarios {

struct Transit {
    TimedRecord input;
    std::optional<TimedRecord> output;  ///< Absent when the record was lost.
    /// Others have its key and some were lost, so the output may be that of an earlier input.
    bool is_doubtful = false;
};

/// Finds the output of each input record that `origin` selects, that has the key's fields, and
/// that was sent `within`. The result is in the order of sending.
///
/// An output pairs once, and never with an input that was sent after it. Records with equal keys
/// pair in order; where some of them were lost, each output takes the latest input that it can.
[[nodiscard]] std::vector<Transit> pair_records(const Origin& origin,
                                                const ExpectationContext& context, Window within);

}  // namespace northmark::scenarios
