#pragma once

#include "harness/compare/diff/compare_options.hpp"
#include "harness/compare/diff/compared_record.hpp"
#include "harness/records/editions/editions.hpp"
#include "harness/records/selection/selection.hpp"

namespace northmark {

/// The selected records of `packets`, and what cannot be decoded among them. Both references must
/// outlive the feed. Give both sides the same `editions`, so that they are read alike.
[[nodiscard]] RecordFeed records_to_compare(PacketSource& packets, Editions& editions,
                                            Selection selection = {});

/// Reads both sides to their end. How records are spread over blocks and packets, and when those
/// were captured, makes no difference. Pass `options` to `validate` first.
[[nodiscard]] CompareResult compare_records(PacketSource& a, PacketSource& b, Editions& editions,
                                            const Selection& selection,
                                            const CompareOptions& options);

}  // namespace northmark
