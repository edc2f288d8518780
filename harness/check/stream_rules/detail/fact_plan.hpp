#pragma once

#include <array>
#include <vector>

#include "harness/check/stream_rules/detail/role_probes.hpp"
#include "harness/check/stream_rules/facts.hpp"
#include "northmark/codec/valid_layouts.hpp"

namespace northmark::stream_detail {

/// Where one edition keeps each fact.
class FactPlan {
public:
    explicit FactPlan(const Edition& edition);

    [[nodiscard]] const Edition& edition() const { return edition_; }
    [[nodiscard]] const RoleProbes& probes(Role role) const {
        return probes_[static_cast<std::size_t>(role)];
    }
    [[nodiscard]] MessageKind kind_of(std::uint8_t message_type) const {
        return kinds_[message_type];
    }

private:
    const Edition& edition_;
    std::array<RoleProbes, role_count> probes_;
    std::array<MessageKind, 256> kinds_{};
};

/// Where the records of one valid layout keep each fact.
class FactPlaces {
public:
    struct Place {
        const Probe* probe = nullptr;  ///< Null when the layout has no such field.
        LayoutPlace bits;

        [[nodiscard]] ProbeReading read(const std::byte* record) const {
            if (probe == nullptr) {
                return {};
            }
            return {probe, static_cast<std::int64_t>(bits.bits_in(record)) >> probe->bits_below &
                               probe->count_mask};
        }
    };

    /// `plan` is of the sample's edition, and must outlive this.
    FactPlaces(const FactPlan& plan, const Record& sample);

    /// False when a fact cannot be read from a place.
    [[nodiscard]] bool is_usable() const { return is_usable_; }
    [[nodiscard]] const FactPlan& plan() const { return *plan_; }
    [[nodiscard]] const Place& first(Role role) const {
        return places_[static_cast<std::size_t>(role)];
    }
    [[nodiscard]] const std::vector<Place>& times() const { return times_; }

private:
    Place place_of(const Probe& probe, const Record& sample);

    const FactPlan* plan_;
    bool is_usable_ = true;
    std::array<Place, role_count> places_{};
    std::vector<Place> times_;
};

/// Fills in `facts`, which are blank but for their octets and offset. `before` are those of the
/// record before it in its block, or null.
void read_placed_facts(const FactPlaces& places, const RecordFacts* before, RecordFacts& facts);

}  // namespace northmark::stream_detail
