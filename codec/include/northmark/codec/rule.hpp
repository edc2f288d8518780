#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace northmark {

enum class Severity : std::uint8_t { warning, error };

[[nodiscard]] std::string_view to_string(Severity severity);

/// The rules that one block can break.
enum class Rule : std::uint8_t {
    block_length,
    block_empty,
    block_records,
    category_unknown,
    fspec_empty,
    fspec_spare,
    fspec_padding,
    uap_selector,
    rfs_invalid,
    item_truncated,
    item_extent,
    item_subfield,
    item_length,
    item_repetition,
    field_range,
    field_code,
    field_spare,
    field_charset,
    field_fixed,
    message_type,
    presence_missing,
    presence_forbidden,
    presence_together,
    presence_needless,
    field_relation,
    field_pattern,
};

inline constexpr std::size_t rule_count = static_cast<std::size_t>(Rule::field_pattern) + 1;

struct RuleInfo {
    std::string_view id;  ///< Permanent: "field.range".
    Severity severity;
    std::string_view meaning;
    std::string_view clause;  ///< Where it is laid down.
};

[[nodiscard]] const RuleInfo& info(Rule rule);

/// In the order of `Rule`.
[[nodiscard]] std::span<const RuleInfo> record_rules();

}  // namespace northmark
