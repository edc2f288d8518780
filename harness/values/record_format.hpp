#pragma once

#include <cstdint>

#include "harness/support/packet.hpp"
#include "harness/values/text_buffer.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/record.hpp"

namespace northmark {

/// Where a record was found.
struct RecordPlace {
    std::uint32_t input = 0;
    std::uint64_t packet = 0;
    std::uint32_t block = 0;  ///< In the packet, from 1.
    std::optional<CaptureTime> time;
};

struct WrittenBlock {
    std::uint64_t records = 0;
    std::optional<Fault> fault;  ///< As in `BlockEnd`.
};

/// One way to show records as text. It keeps caches, so each thread needs its own.
class RecordFormat {
public:
    virtual ~RecordFormat() = default;

    /// What comes before the first record.
    virtual void write_header(TextBuffer& /*out*/) {}
    virtual void write(const RecordPlace& place, const Record& record, TextBuffer& out) = 0;
    /// Writes each record that `for_each_record` gives.
    virtual WrittenBlock write_block(const RecordPlace& place, const Edition& edition,
                                     const Block& block, TextBuffer& out) {
        WrittenBlock written;
        written.fault = for_each_record(edition, block, [&](const Record& record) {
                            write(place, record, out);
                            ++written.records;
                        }).fault;
        return written;
    }
};

}  // namespace northmark
