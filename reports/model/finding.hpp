#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>

#include "northmark/codec/bytes.hpp"
#include "northmark/codec/identifiers.hpp"
#include "northmark/codec/rule.hpp"

namespace northmark {

/// UTC. A time that is only a time of day falls on 1970-01-01.
using ReportTime = std::chrono::sys_time<std::chrono::nanoseconds>;

/// Whether a finding counts against the verdict, or why it does not.
enum class Disposition : std::uint8_t { counting, waived, tolerated, known };

/// Exact counts of findings, by disposition.
struct FindingCounts {
    std::uint64_t counting = 0;
    std::uint64_t waived = 0;
    std::uint64_t tolerated = 0;
    std::uint64_t known = 0;  ///< Already in the baseline.

    [[nodiscard]] std::uint64_t total() const { return counting + waived + tolerated + known; }
    FindingCounts& operator+=(const FindingCounts& other);
    friend bool operator==(const FindingCounts&, const FindingCounts&) = default;
};

/// All findings of one rule, requirement and severity at one path of one source. Verdicts and
/// baselines rest on these, so every finding is in exactly one group, whether it is listed or not.
struct FindingGroup {
    std::string rule;
    Severity severity = Severity::error;
    std::optional<Category> category;
    std::optional<Source> source;
    std::string path;
    FindingCounts counts;
    std::string waiver_reason;
    std::optional<std::string> requirement;  ///< Its id.

    friend bool operator==(const FindingGroup&, const FindingGroup&) = default;
};

/// A few octets around a fault.
struct HexExcerpt {
    std::uint64_t offset = 0;  ///< Of `octets[0]`, counted as a finding's offset is.
    Buffer octets;
    std::uint32_t first_marked = 0;  ///< An index into `octets`.
    std::uint32_t marked = 0;        ///< How many octets are marked.

    [[nodiscard]] bool is_marked(std::size_t index) const {
        return index >= first_marked && index - first_marked < marked;
    }
    friend bool operator==(const HexExcerpt&, const HexExcerpt&) = default;
};

/// At most 24 octets of `payload`, with the `size` octets at `index` marked as far as they exist.
/// `base_offset` is the offset of `payload[0]`.
[[nodiscard]] HexExcerpt excerpt_around(Bytes payload, std::uint64_t base_offset, std::size_t index,
                                        std::size_t size);

/// A finding that is shown in full.
struct ListedFinding {
    std::string rule;
    Severity severity = Severity::error;
    Disposition disposition = Disposition::counting;
    std::string input;
    std::optional<std::uint64_t> packet;
    std::optional<ReportTime> time;
    std::optional<std::uint64_t> offset;
    std::optional<Category> category;
    std::optional<Source> source;
    std::string path;
    std::string message;
    std::string expected;
    std::string found;
    HexExcerpt excerpt;
    std::optional<std::string> requirement;  ///< Its id.

    friend bool operator==(const ListedFinding&, const ListedFinding&) = default;
};

}  // namespace northmark
