#pragma once

#include <array>

#include "northmark/codec/columns.hpp"

namespace northmark {

/// The columns of one edition by role, in metres and metres a second.
class RoleColumns {
public:
    /// Those that `more` names follow the roles, from `first_further` on.
    explicit RoleColumns(const Edition& edition, const std::vector<Column>& more = {});

    static constexpr std::size_t first_further = role_count;

    [[nodiscard]] ColumnReader& reader() { return reader_; }
    [[nodiscard]] const Edition& edition() const { return reader_.edition(); }
    /// `is_surface_category` of the edition.
    [[nodiscard]] bool is_of_surface() const { return is_of_surface_; }

    /// Every record is a target report where the category has no types of message.
    [[nodiscard]] MessageKind kind_of(const Cell& type) const {
        return type && type.count >= 0 && type.count <= UINT8_MAX
                   ? kinds_[static_cast<std::size_t>(type.count)]
                   : kind_without_type_;
    }

private:
    ColumnReader reader_;
    std::array<MessageKind, 256> kinds_{};
    MessageKind kind_without_type_;
    bool is_of_surface_;
};

[[nodiscard, gnu::always_inline]] inline Cell cell_of(const Row& row, Role role) {
    return row[static_cast<std::size_t>(role)];
}

/// The most that the cell's field can hold, in the reader's unit.
[[nodiscard]] inline double reach_of(const Cell& cell) {
    return static_cast<double>(cell.field().fitting.highest) * cell.place->scale;
}

[[nodiscard]] inline bool is_within_its_limits(const Cell& cell) {
    return cell.field().allowed.contains(cell.count);
}

/// Whether it has Cartesian positions, and they reach no farther than an airport's approaches.
[[nodiscard]] bool is_surface_category(const Edition& edition);

}  // namespace northmark
