#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace northmark::scenarios {

/// Removes ever smaller stretches of `items` for as long as `still_fails(rest)` holds, down to
/// where no single item can go. It never tries an empty list, and gives up once `may_go_on()` is
/// false.
template <typename Item, typename StillFails, typename MayGoOn>
[[nodiscard]] std::vector<Item> shrink(std::vector<Item> items, const StillFails& still_fails,
                                       const MayGoOn& may_go_on) {
    std::size_t stretch = (items.size() + 1) / 2;
    while (items.size() > 1 && may_go_on()) {
        const std::size_t size_before = items.size();
        // From the end, as what follows the cause of a failure seldom matters.
        for (std::size_t end = items.size(); end > 0 && may_go_on();) {
            const std::size_t begin = end - std::min(stretch, end);
            std::vector<Item> rest = items;
            rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(begin),
                       rest.begin() + static_cast<std::ptrdiff_t>(end));
            if (!rest.empty() && still_fails(rest)) {
                items = std::move(rest);
            }
            end = begin;
        }
        if (stretch == 1 && items.size() == size_before) {
            break;
        }
        stretch = (std::min(stretch, items.size()) + 1) / 2;
    }
    return items;
}

}  // namespace northmark::scenarios
