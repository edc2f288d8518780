#pragma once

#include <optional>
#include <vector>

#include "harness/records/selection/expression.hpp"
#include "harness/records/selection/time_window.hpp"
#include "harness/support/packet.hpp"

namespace northmark {

/// The part of the traffic that the user asks for. What is left empty admits everything.
/// It keeps state: use a fresh copy for each reading, and for each thread.
struct Selection {
    std::vector<Category> categories;
    std::vector<Source> sources;
    std::optional<Expression> where;
    TimeWindow window;  ///< Needs time stamps: open recordings with `InputOptions::stamp`.

    enum class Admitted : std::uint8_t { none, some, all };

    /// Whether every record of a packet in the window is admitted.
    [[nodiscard]] bool admits_all_records() const {
        return categories.empty() && sources.empty() && !where;
    }

    /// By its time. Ask about every packet, in order. Throws `Error` if a window meets a packet
    /// without a time stamp.
    [[nodiscard]] bool admits(const Packet& packet) {
        return window.is_open() || is_in_window(packet);
    }
    /// Whether a block of that category may hold a record that is admitted.
    [[nodiscard]] bool admits(Category category) const;
    [[nodiscard]] bool admits(const Record& record) const;
    /// How many of the block's records are admitted, mostly found without a walk. A damaged block
    /// gives `some`. `rows` serves this selection alone.
    [[nodiscard]] Admitted admitted_in(const Block& block, const Edition& edition,
                                       FieldRows& rows) const;
    /// For octets that cannot be walked: admitted unless they are known to be of another category
    /// or source, so that selecting never hides damage. `source` is the block's `leading_source`.
    [[nodiscard]] bool admits_damage(Category category, std::optional<Source> source) const;

private:
    bool is_in_window(const Packet& packet);
};

}  // namespace northmark
