#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "harness/records/editions/editions.hpp"
#include "harness/records/selection/selection.hpp"
#include "harness/support/output_file.hpp"
#include "harness/values/record_format.hpp"

namespace northmark {

/// Octets that gave no record.
struct Undecoded {
    RecordPlace place;
    Fault fault;
};

struct DecodingJob {
    std::function<std::unique_ptr<RecordFormat>()> make_format;
    std::function<void(const Undecoded&)> on_undecoded;  ///< Called in the order of the input.
    Selection selection;
    std::size_t threads = 1;
    bool is_live = false;  ///< Write each packet out as it comes, rather than many at a time.
};

struct DecodedCounts {
    std::uint64_t records = 0;
    /// By edition: the records that have a value outside its limits.
    std::map<const Edition*, std::uint64_t> impossible;
};

/// Writes every selected record of `packets` to `out`.
DecodedCounts decode_records(PacketSource& packets, Editions& editions, DecodingJob job,
                             OutputFile& out);

}  // namespace northmark
