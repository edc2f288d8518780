#pragma once

#include "harness/compare/diff/compare_options.hpp"
#include "harness/compare/diff/detail/record_window.hpp"

namespace northmark::diff_detail {

/// A comparison under way. A record leaves its window only by being counted.
class Pairing {
public:
    /// The options must outlive it.
    Pairing(RecordFeed feed_a, RecordFeed feed_b, const CompareOptions& options);
    Pairing(const Pairing&) = delete;
    Pairing& operator=(const Pairing&) = delete;

    void count_pair(const HeldRecord& in_a, const HeldRecord& in_b);
    /// For octets that both sides have, and that no window has held.
    void count_same(bool is_decoded) {
        ++result_.same;
        result_.undecoded += is_decoded ? 0 : 2;
    }
    void count_missing(const HeldRecord& in_a);
    void count_extra(const HeldRecord& in_b);

    /// Counts the first records of both sides, if their octets are equal and no window holds any.
    /// Nothing is decoded for that.
    bool pair_if_identical();
    [[nodiscard]] const CompareResult& so_far() const { return result_; }

    /// Counts what is left of either side as missing or extra.
    [[nodiscard]] CompareResult finish();

    FieldRules rules;
    LeafReader leaves{rules};
    RecordWindow a;
    RecordWindow b;

private:
    [[nodiscard]] bool has_room_to_list() const { return result_.listed.size() < max_listed_; }
    void note_missing(const ComparedRecord& record);
    void note_extra(const ComparedRecord& record);
    void note_counted(const ComparedRecord& record);

    std::size_t max_listed_;
    CompareResult result_;
};

// Both sides must have a record.
/// Pairs the first records of both sides, if they look the same.
bool pair_if_alike(Pairing& pairing);
/// These two count at least one record, and may fill both windows.
void pair_next_by_order(Pairing& pairing);
void pair_next_by_key(Pairing& pairing);

}  // namespace northmark::diff_detail
