#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "northmark/codec/fault.hpp"
#include "northmark/codec/record.hpp"

namespace northmark {

/// How a block fares under one edition. Presence rules are left out: an edition whose rules are
/// not known must not win for that.
enum class Fit : std::uint8_t {
    clean,
    doubtful,  ///< A field has a warning: an undefined code, or spare bits.
    faulty,    ///< A field has an error.
    broken,    ///< The structure is wrong.
};

[[nodiscard]] Fit fit_of(const Fault& fault);

/// Whether a record with these faults may be learnt in `LayoutScope::values`.
[[nodiscard]] bool has_only_legal_values(const std::vector<Fault>& faults);

/// What one edition makes of a block, in the detail that tells editions apart.
struct BlockReading {
    /// The weights of faults as evidence against an edition.
    static constexpr unsigned warning = 1;
    static constexpr unsigned error = 3;

    struct Item {
        const Field* field = nullptr;
        std::size_t begin = 0;  ///< In the block.
        /// Equal under two editions if each value that is not zero comes from the same bits.
        std::uint64_t layout = 0;
        unsigned penalty = 0;
    };

    Fit fit = Fit::clean;
    std::vector<Item> items;    ///< All but a laid-out RE field.
    std::uint64_t names = 0;    ///< A hash of the items' names,
    std::uint64_t layouts = 0;  ///< and one of their layouts.
    unsigned value_errors = 0;
    unsigned missing_items = 0;
    std::optional<Item> truncated;  ///< The item that runs past the block.

    void clear();
    /// `faults` are those of `check_record`. The item `left_out` may be null.
    void add(const Record& record, const std::vector<Fault>& faults, const Field* left_out);
    /// After `add`. `varying` has a bit for each item that some edition lays out in another way.
    void add_layouts(const Record& record, const Field* left_out, std::uint64_t varying);

    /// One value that is out of its limits happens to any sender.
    [[nodiscard]] bool is_unfit() const { return fit == Fit::broken || value_errors > 1; }
    /// The weight of the faults in what `other` reads by another layout.
    [[nodiscard]] unsigned penalty_beside(const BlockReading& other) const;
};

}  // namespace northmark
