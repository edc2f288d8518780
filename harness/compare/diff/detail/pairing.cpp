#include "harness/compare/diff/detail/pairing.hpp"

#include <set>

#include "harness/compare/diff/detail/field_differences.hpp"

namespace northmark::diff_detail {

Pairing::Pairing(RecordFeed feed_a, RecordFeed feed_b, const CompareOptions& options)
    : rules(options),
      a(std::move(feed_a), options.window, leaves),
      b(std::move(feed_b), options.window, leaves),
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
    note_counted(in_a.record);
    note_counted(in_b.record);
    a.remove(in_a);
    b.remove(in_b);
}

bool Pairing::pair_if_identical() {
    const ComparedRecord* in_a = a.peek_unindexed();
    const ComparedRecord* in_b = b.peek_unindexed();
    if (in_a == nullptr || in_b == nullptr || !in_a->is_identical_to(*in_b) ||
        in_a->source() != in_b->source()) {
        return false;
    }
    count_same(in_a->edition() != nullptr);
    a.drop_unindexed();
    b.drop_unindexed();
    return true;
}

void Pairing::count_missing(const HeldRecord& in_a) {
    note_missing(in_a.record);
    a.remove(in_a);
}

void Pairing::count_extra(const HeldRecord& in_b) {
    note_extra(in_b.record);
    b.remove(in_b);
}

void Pairing::note_missing(const ComparedRecord& record) {
    ++result_.missing;
    note_counted(record);
    if (has_room_to_list()) {
        result_.listed.push_back({.in_a = record.place(), .what = record.describe()});
    }
}

void Pairing::note_extra(const ComparedRecord& record) {
    ++result_.extra;
    note_counted(record);
    if (has_room_to_list()) {
        result_.listed.push_back({.in_b = record.place(), .what = record.describe()});
    }
}

void Pairing::note_counted(const ComparedRecord& record) {
    result_.undecoded += record.edition() == nullptr ? 1 : 0;
}

CompareResult Pairing::finish() {
    while (const auto record = a.take_first()) {
        note_missing(*record);
    }
    while (const auto record = b.take_first()) {
        note_extra(*record);
    }
    return std::move(result_);
}

}  // namespace northmark::diff_detail
