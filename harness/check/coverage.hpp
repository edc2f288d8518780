#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "northmark/codec/extents.hpp"
#include "northmark/codec/record.hpp"
#include "reports/model/check_result.hpp"

namespace northmark {

/// Notes which message types, items, extensions and subfields of one edition its records exercise.
class CoverageMeter {
public:
    explicit CoverageMeter(const Edition& edition);

    void note(const Record& record) {
        items_ |= record.present_items();
        for (std::uint64_t items = record.present_items() & structured_items_; items != 0;) {
            const std::size_t item = take_lowest(items);
            note_unit(edition_->items()[item], record.block().octets, record.item_extent(item));
        }
        if (message_type_ != nullptr) {
            if (const auto type = record.get(*message_type_)) {
                types_[type->raw()] = true;
            }
        }
    }

    [[nodiscard]] const Edition& edition() const { return *edition_; }
    [[nodiscard]] bool is_empty() const { return items_ == 0; }
    [[nodiscard]] EditionCoverage result() const;

private:
    struct UnitMarks {
        /// Of an extended unit, its greatest size; of a compound, a bit for each subfield.
        std::uint64_t seen = 0;
        std::uint64_t structured_slots = 0;  ///< The subfields that have points of their own.
    };

    void note_unit(const Field& unit, Bytes block, Extent extent) {
        if (unit.shape == Shape::extended) {
            std::uint64_t& longest = marks_[unit.index].seen;
            longest = std::max<std::uint64_t>(longest, extent.size);
        } else {
            note_subfields(unit, block, extent);
        }
    }
    [[gnu::noinline]] void note_subfields(const Field& unit, Bytes block, Extent extent);
    /// Prepares the marks, and tells whether the unit has points within it.
    bool has_inner_points(const Field& unit);
    void list_inner_points(const Field& unit, std::vector<CoveragePoint>& points) const;

    const Edition* edition_;
    const Field* message_type_ = nullptr;
    std::uint64_t structured_items_ = 0;
    std::uint64_t items_ = 0;
    std::array<bool, 256> types_{};
    std::vector<UnitMarks> marks_;  ///< By `Field::index`.
};

}  // namespace northmark
