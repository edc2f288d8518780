#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "northmark/codec/rule.hpp"

namespace northmark {

struct Field;
struct PresenceRule;
struct Requirement;

/// A broken rule. It holds no text, so that counting a million of them is cheap; `explain` gives
/// the words. It points into its `Edition`, but not into the data.
struct Fault {
    Rule rule = Rule::block_length;
    /// The octet that holds the first bit at fault, counted like `Block::offset`.
    std::uint64_t offset = 0;
    std::uint32_t size = 1;        ///< How many octets are at fault.
    const Field* field = nullptr;  ///< Null for faults of the block and of the FSPEC.
    std::uint64_t found = 0;       ///< The raw value, length or number at fault.
    std::uint64_t available = 0;   ///< For faults of length: the octets that there are.
    const PresenceRule* presence = nullptr;
    bool advisory = false;  ///< A warning, whatever the rule's default.
    const Requirement* requirement =
        nullptr;  ///< The one that it breaks, if the edition names one.

    [[nodiscard]] Severity severity() const {
        return advisory ? Severity::warning : info(rule).severity;
    }
    /// "I010/210/AY". Empty when no field is at fault.
    [[nodiscard]] std::string_view path() const;
};

struct Explanation {
    std::string expected;
    std::string found;

    /// "expected ..., found ..."
    [[nodiscard]] std::string message() const;
};

[[nodiscard]] Explanation explain(const Fault& fault);

/// "-31 to 31 m/s²": the limits of a number, or else what its bits can hold.
[[nodiscard]] std::string describe_limits(const Field& field);

/// The shortest decimal that reads back as `number`.
[[nodiscard]] std::string format_number(double number);

/// Whether it is of the kind that `check_value` finds.
[[nodiscard]] bool is_fault_of_a_value(const Fault& fault);

}  // namespace northmark
