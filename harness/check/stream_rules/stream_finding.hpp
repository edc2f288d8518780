#pragma once

#include <array>
#include <optional>

#include "harness/check/stream_rules/stream_rule.hpp"
#include "harness/support/packet.hpp"
#include "northmark/codec/edition.hpp"
#include "northmark/codec/fault.hpp"
#include "northmark/codec/identifiers.hpp"

namespace northmark {

/// A broken stream rule. It holds figures, so that counting is cheap; `explain` gives the words.
/// It points into an `Edition`, but not into the data.
struct StreamFinding {
    /// What a rule measured. Only `describe` knows what each means.
    using Figures = std::array<double, 4>;

    StreamRule rule{};
    std::uint32_t input = 0;
    std::uint64_t packet = 0;
    std::optional<CaptureTime> time;
    std::uint64_t offset = 0;  ///< Counted as `Fault::offset` is.
    std::uint32_t size = 1;    ///< How many octets are at fault.
    /// False when it is about an earlier packet than the one being checked.
    bool is_in_current_packet = true;
    Category category{};
    std::optional<Source> source;
    const Field* field = nullptr;  ///< Null when the whole record is meant.

    Figures figures{};
    Explanation (*describe)(const Figures&) = nullptr;
    std::string flows;  ///< Of a redundant feed: which they are.
    const Edition* edition = nullptr;
    const Requirement* requirement = nullptr;
    const PresenceRule* defined_rule = nullptr;  ///< Set for a rule of the definition.

    /// "I010/140". Empty when no field is at fault.
    [[nodiscard]] std::string_view path() const;
};

[[nodiscard]] Explanation explain(const StreamFinding& finding);

}  // namespace northmark
