#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace northmark::scenarios {

/// Finds a value by a key that is a hash already. It is one flat table, since the nodes of
/// `std::unordered_map` miss the processor's cache several times for each record of a run.
template <typename Value>
class HashIndex {
public:
    /// Valid until the next change. Null if there is none.
    [[nodiscard]] Value* find(std::uint64_t key) {
        Slot& slot = slots_[place_of(key)];
        return slot.is_used ? &slot.value : nullptr;
    }

    /// The key is not in it yet.
    void add(std::uint64_t key, Value value) {
        if (2 * ++used_ > slots_.size()) {
            for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
                if (slot.is_used) {
                    slots_[place_of(slot.key)] = slot;
                }
            }
        }
        slots_[place_of(key)] = {key, value, true};
    }

    /// The key is in it.
    void remove(std::uint64_t key) {
        --used_;
        std::size_t hole = place_of(key);
        // Each later one of the run moves back into the hole, if that is not before its own place.
        for (std::size_t next = wrapped(hole + 1); slots_[next].is_used; next = wrapped(next + 1)) {
            if (wrapped(next - slots_[next].key) >= wrapped(next - hole)) {
                slots_[std::exchange(hole, next)] = slots_[next];
            }
        }
        slots_[hole].is_used = false;
    }

private:
    struct Slot {
        std::uint64_t key = 0;
        Value value{};
        bool is_used = false;
    };

    [[nodiscard]] std::size_t wrapped(std::uint64_t place) const {
        return place & (slots_.size() - 1);
    }

    [[nodiscard]] std::size_t place_of(std::uint64_t key) const {
        std::size_t place = wrapped(key);
        while (slots_[place].is_used && slots_[place].key != key) {
            place = wrapped(place + 1);
        }
        return place;
    }

    std::vector<Slot> slots_ = std::vector<Slot>(16);
    std::size_t used_ = 0;
};

}  // namespace northmark::scenarios
