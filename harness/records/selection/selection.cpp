#include "harness/records/selection/selection.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "harness/support/error.hpp"

namespace northmark {
namespace {

template <typename Key>
bool is_listed_or_list_is_empty(const std::vector<Key>& list, const std::optional<Key>& key) {
    return list.empty() || (key && std::ranges::find(list, *key) != list.end());
}

}  // namespace

bool Selection::is_in_window(const Packet& packet) {
    if (!packet.time) {
        throw Error(fmt::format("packet {} has no time, which a time window needs", packet.number));
    }
    return window.contains(*packet.time);
}

bool Selection::admits(Category category) const {
    return is_listed_or_list_is_empty<Category>(categories, category) &&
           (!where || where->may_match(category));
}

bool Selection::admits(const Record& record) const {
    return is_listed_or_list_is_empty<Category>(categories, record.edition().category()) &&
           (sources.empty() || is_listed_or_list_is_empty(sources, record.source())) &&
           (!where || where->matches(record));
}

bool Selection::admits_damage(Category category, std::optional<Source> source) const {
    return admits(category) && (!source || is_listed_or_list_is_empty(sources, source));
}

}  // namespace northmark
