#include "reports/model/plan_view.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

namespace northmark {
namespace {

constexpr std::size_t initial_slots = 64;
constexpr double steps_per_degree = 1 << 17;  // A step is under a metre.

}  // namespace

PlanView::PlanView(PlanUnit unit)
    : unit_(unit),
      steps_per_unit_(unit == PlanUnit::degrees ? steps_per_degree : 1),
      slots_(initial_slots),
      slot_mask_(initial_slots - 1) {}

PlanView::PlanView(PlanUnit unit, unsigned level, std::span<const Cell> cells) : PlanView(unit) {
    level_ = level;
    absorb_all(cells, level);
}

void PlanView::add_polar(double range_metres, double azimuth_degrees) {
    const auto radians = static_cast<float>(azimuth_degrees * (std::numbers::pi / 180));
    add(range_metres * std::sin(radians), range_metres * std::cos(radians));
}

void PlanView::merge(const PlanView& other) {
    if (level_ < other.level_) {
        rebuild(slots_.size(), other.level_);
    }
    absorb_all(other.cells(), other.level_);
}

std::vector<PlanView::Cell> PlanView::cells() const {
    std::vector<Cell> visited = slots_;
    std::erase_if(visited, [](const Cell& slot) { return slot.count == 0; });
    std::ranges::sort(visited);
    return visited;
}

bool operator==(const PlanView& left, const PlanView& right) {
    return left.unit_ == right.unit_ && left.level_ == right.level_ &&
           left.cells() == right.cells();
}

void PlanView::absorb_all(std::span<const Cell> cells, unsigned cells_level) {
    for (const Cell& cell : cells) {
        if (cell.count != 0) {
            const unsigned shift = level_ - cells_level;
            absorb({cell.east >> shift, cell.north >> shift, cell.count});
        }
    }
}

void PlanView::occupy(Cell& slot, const Cell& cell) {
    slot = cell;
    ++used_;
    if (used_ > max_cells) {
        rebuild(slots_.size(), level_ + 1);
    } else if (used_ > slots_.size() / 4 * 3) {
        rebuild(slots_.size() * 2, level_);
    }
}

void PlanView::rebuild(std::size_t slot_count, unsigned level) {
    const std::vector<Cell> old_slots = std::exchange(slots_, std::vector<Cell>(slot_count));
    slot_mask_ = slot_count - 1;
    used_ = 0;
    absorb_all(old_slots, std::exchange(level_, level));
}

}  // namespace northmark
