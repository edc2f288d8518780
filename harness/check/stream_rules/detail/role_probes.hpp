#pragma once

#include <span>
#include <vector>

#include "harness/records/units.hpp"
#include "northmark/codec/extents.hpp"
#include "northmark/codec/record.hpp"

namespace northmark::stream_detail {

/// A field, and how to turn its counts into metric units.
struct Probe {
    const Field* field = nullptr;
    double scale = 1;
    double highest = 0;  ///< What its bits can hold, in those units.
    /// These two turn a word with the field at its top into a count.
    unsigned bits_below = 0;
    std::int64_t count_mask = 0;
};

struct ProbeReading {
    const Probe* probe = nullptr;  ///< Null when the record has no such field.
    std::int64_t count = 0;

    explicit operator bool() const { return probe != nullptr; }
    [[nodiscard]] double metric() const { return static_cast<double>(count) * probe->scale; }
    [[nodiscard]] float rounded() const { return static_cast<float>(metric()); }
    [[nodiscard]] bool is_allowed() const { return probe->field->allowed.contains(count); }
};

/// Reads the first field that a record has of those with one role. That is nearly always the
/// first of the edition, so all that it takes to read that one is kept at hand.
class RoleProbes {
public:
    RoleProbes() = default;
    RoleProbes(const Edition& edition, Role role);

    [[nodiscard]] bool empty() const { return probes_.empty(); }
    [[nodiscard]] std::span<const Probe> all() const { return probes_; }

    [[nodiscard, gnu::always_inline]] ProbeReading read(const Record& record) const {
        if ((record.present_items() & first_item_bit_) != 0) {
            const Extent& extent = record.item_extent(first_item_);
            if (end_octet_ <= extent.size) [[likely]] {
                const std::size_t bit = std::size_t{extent.begin} * 8 + bit_offset_;
                const auto bits = static_cast<std::int64_t>(bits_from(record.block().octets, bit));
                return {&first_, bits >> first_.bits_below & first_.count_mask};
            }
        }
        return (record.present_items() & searched_items_) == 0 ? ProbeReading{} : search(record);
    }

private:
    [[nodiscard]] ProbeReading search(const Record& record) const;

    Probe first_;
    std::uint64_t first_item_bit_ = 0;  ///< 0 when the first field has to be searched for too.
    std::uint32_t bit_offset_ = 0;
    std::uint32_t end_octet_ = 0;
    std::uint32_t first_item_ = 0;
    std::uint64_t searched_items_ = 0;
    std::vector<Probe> probes_;
};

}  // namespace northmark::stream_detail
