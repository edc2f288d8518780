#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace northmark {

enum class PlanUnit : std::uint8_t { metres, degrees };

/// Where one source's targets were: a count for each visited cell of a grid that coarsens as
/// needed, in under 400 kB. Only visited cells are kept, so an outlier costs one cell and no
/// resolution. The order of adding makes no difference.
class PlanView {
public:
    static constexpr std::size_t max_cells = 24'000;
    static constexpr unsigned max_level = 30;

    struct Cell {
        std::int32_t east = 0;  ///< In cell sizes.
        std::int32_t north = 0;
        std::uint32_t count = 0;  ///< Saturates.

        friend auto operator<=>(const Cell&, const Cell&) = default;
    };

    PlanView() : PlanView(PlanUnit::metres) {}
    explicit PlanView(PlanUnit unit);
    /// Rebuilds a view from its `unit()`, its `level()`, at most `max_level`, and its `cells()`.
    PlanView(PlanUnit unit, unsigned level, std::span<const Cell> cells);

    /// Takes x and y in metres, or longitude and latitude. What is not on Earth is left out.
    void add(double east, double north) {
        const double east_steps = east * steps_per_unit_;
        const double north_steps = north * steps_per_unit_;
        if (std::abs(east_steps) < reach && std::abs(north_steps) < reach) {
            absorb({floor_of(east_steps) >> level_, floor_of(north_steps) >> level_, 1});
        }
    }
    /// For a view in metres. The azimuth runs clockwise from north.
    void add_polar(double range_metres, double azimuth_degrees);
    /// Both views must have the same unit.
    void merge(const PlanView& other);

    [[nodiscard]] PlanUnit unit() const { return unit_; }
    /// How often the cells have been doubled.
    [[nodiscard]] unsigned level() const { return level_; }
    /// In `unit()`.
    [[nodiscard]] double cell_size() const { return (1U << level_) / steps_per_unit_; }
    [[nodiscard]] bool empty() const { return used_ == 0; }
    /// Sorted.
    [[nodiscard]] std::vector<Cell> cells() const;

    friend bool operator==(const PlanView& left, const PlanView& right);

private:
    static constexpr std::int32_t reach = 1 << 29;

    static std::int32_t floor_of(double steps) {
        return static_cast<std::int32_t>(steps + reach) - reach;
    }

    /// The slot that holds `cell`, or the free one in which it belongs.
    Cell& slot_for(const Cell& cell) {
        const std::uint32_t hash = static_cast<std::uint32_t>(cell.east) * 0x9e3779b1U +
                                   static_cast<std::uint32_t>(cell.north) * 0x85ebca77U;
        for (std::size_t index = hash >> 16U;; ++index) {
            Cell& slot = slots_[index & slot_mask_];
            if (slot.count == 0 || (slot.east == cell.east && slot.north == cell.north)) {
                return slot;
            }
        }
    }
    void absorb(const Cell& cell) {
        Cell& slot = slot_for(cell);
        if (slot.count == 0) {
            occupy(slot, cell);
            return;
        }
        const std::uint32_t sum = slot.count + cell.count;
        slot.count = sum < cell.count ? std::numeric_limits<std::uint32_t>::max() : sum;
    }
    void absorb_all(std::span<const Cell> cells, unsigned cells_level);
    void occupy(Cell& slot, const Cell& cell);
    void rebuild(std::size_t slot_count, unsigned level);

    PlanUnit unit_;
    double steps_per_unit_;
    unsigned level_ = 0;
    std::size_t used_ = 0;
    std::vector<Cell> slots_;  ///< Open addressing. A count of 0 marks a free slot.
    std::size_t slot_mask_;
};

}  // namespace northmark
