#pragma once

#include <cstdint>
#include <optional>

#include "harness/support/time.hpp"

namespace northmark {

/// Something that goes wrong with the packets of a stream, for a stretch of time.
struct Impairment {
    enum class Kind : std::uint8_t {
        loss,
        duplication,
        reordering,  ///< A packet leaves just after the next one.
        delay,       ///< By `amount`.
        jitter,      ///< A delay drawn evenly from 0 to `amount`, so packets may overtake.
        outage,      ///< Every packet is lost.
        clock_jump,  ///< Every time of day moves by `amount`, which may be negative.
        truncation,  ///< At least one octet is cut off, and at least one stays.
        bit_flip,    ///< One bit.
        split,       ///< On a stream, the packet leaves as two segments.
    };

    Kind kind = Kind::loss;
    double probability = 1;  ///< That it affects a packet.
    Duration amount{0};
    /// It applies to the packets that are due from `from` on, and before `until`.
    Duration from{0};
    std::optional<Duration> until;
};

}  // namespace northmark
