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

template <typename AnyRecord>
bool is_admitted_by(const Selection& selection, const AnyRecord& record) {
    return is_listed_or_list_is_empty<Category>(selection.categories,
                                                record.edition().category()) &&
           (selection.sources.empty() ||
            is_listed_or_list_is_empty(selection.sources, record.source())) &&
           (!selection.where || selection.where->matches(record));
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
    return is_admitted_by(*this, record);
}

[[gnu::flatten]] Selection::Admitted Selection::admitted_in(const Block& block,
                                                            const Edition& edition,
                                                            FieldRows& rows) const {
    const auto choose = [this](const Edition& of, std::vector<const Field*>& fields) {
        if (where) {
            where->add_fields(of, fields);
        }
    };
    bool has_admitted = false;
    bool has_other = false;
    const bool is_whole = rows.for_each(block, edition, choose, [&](const auto& record) {
        (is_admitted_by(*this, record) ? has_admitted : has_other) = true;
    });
    if (!is_whole || has_admitted == has_other) {
        return Admitted::some;
    }
    return has_admitted ? Admitted::all : Admitted::none;
}

bool Selection::admits_damage(Category category, std::optional<Source> source) const {
    return admits(category) && (!source || is_listed_or_list_is_empty(sources, source));
}

}  // namespace northmark
