#include "harness/compare/detail/pairing.hpp"

#include <set>

#include "harness/compare/detail/field_differences.hpp"

namespace northmark::detail {

Pairing::Pairing(RecordFeed feed_a, RecordFeed feed_b, const CompareOptions& options)
    : rules(options),
      a(std::move(feed_a), options.window, rules),
      b(std::move(feed_b), options.window, rules),
      max_listed_(options.max_listed) {}

void Pairing::count_pair(const HeldRecord& in_a, const HeldRecord& in_b) {
    std::vector<FieldDifference> fields = field_differences(in_a.record, in_b.record, rules);
    ++(fields.empty() ? result_.same : result_.changed);

    std::set<std::string> paths;
    for (const FieldDifference& field : fields) {
        paths.insert(field.path.substr(0, field.path.find('[')));
    }
    for (const std::string& path : paths) {
        ++result_.changed_by_path[path];
    }
    if (!fields.empty() && has_room_to_list()) {
        result_.listed.push_back({.in_a = in_a.record.place(),
                                  .in_b = in_b.record.place(),
                                  .what = in_a.record.describe(),
                                  .fields = std::move(fields)});
    }
    release(a, in_a);
    release(b, in_b);
}

void Pairing::count_missing(const HeldRecord& in_a) {
    ++result_.missing;
    if (has_room_to_list()) {
        result_.listed.push_back({.in_a = in_a.record.place(), .what = in_a.record.describe()});
    }
    release(a, in_a);
}

void Pairing::count_extra(const HeldRecord& in_b) {
    ++result_.extra;
    if (has_room_to_list()) {
        result_.listed.push_back({.in_b = in_b.record.place(), .what = in_b.record.describe()});
    }
    release(b, in_b);
}

void Pairing::release(RecordWindow& window, const HeldRecord& held) {
    result_.undecoded += held.record.edition() == nullptr ? 1 : 0;
    window.remove(held);
}

CompareResult Pairing::finish() {
    while (const HeldRecord* held = a.front()) {
        count_missing(*held);
    }
    while (const HeldRecord* held = b.front()) {
        count_extra(*held);
    }
    return std::move(result_);
}

}  // namespace northmark::detail
