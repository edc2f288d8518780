#pragma once

#include <cstdint>

#include "harness/support/packet.hpp"
#include "harness/values/text_buffer.hpp"
#include "northmark/codec/record.hpp"

namespace northmark {

/// Where a record was found.
struct RecordPlace {
    std::uint32_t input = 0;
    std::uint64_t packet = 0;
    std::uint32_t block = 0;  ///< In the packet, from 1.
    std::optional<CaptureTime> time;
};

/// One way to show records as text. It keeps caches, so each thread needs its own.
class RecordFormat {
public:
    virtual ~RecordFormat() = default;

    /// What comes before the first record.
    virtual void write_header(TextBuffer& /*out*/) {}
    virtual void write(const RecordPlace& place, const Record& record, TextBuffer& out) = 0;
};

}  // namespace northmark
