#pragma once

#include <string>
#include <vector>

#include "harness/generate/detail/valid_records.hpp"

// Ways to damage a valid block of one record. Each is only a proposal: whether it breaks just one
// rule is for the checker to say.
namespace northmark::generate_detail {

struct Damaged {
    Buffer payload;
    std::string what;
};

using DamagedBlocks = std::vector<Damaged>;

/// Of the block's header, the FSPEC and the record's length. `second` is another valid block.
[[nodiscard]] DamagedBlocks damage_framing(const Edition& edition, const Buffer& block,
                                           const Buffer& second, std::optional<Category> unknown);

/// Whether `damage_field` knows anything to do to the field.
[[nodiscard]] bool can_damage(const Field& field);
/// Of one field that the record has: its value, or how it states its length or its parts.
[[nodiscard]] DamagedBlocks damage_field(const Edition& edition, const Buffer& block,
                                         const Field& field);

/// Takes an item or a subfield out, puts it in, or empties it.
[[nodiscard]] DamagedBlocks damage_presence(const Edition& edition, const Buffer& block,
                                            const Field& unit, ValidRecords& records);

}  // namespace northmark::generate_detail
