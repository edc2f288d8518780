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
    void count_missing(const HeldRecord& in_a);
    void count_extra(const HeldRecord& in_b);

    /// Counts what is left of either side as missing or extra.
    [[nodiscard]] CompareResult finish();

    FieldRules rules;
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

// Each goes on until one of the sides is used up.
void pair_by_order(Pairing& pairing);
void pair_by_key(Pairing& pairing);

}  // namespace northmark::diff_detail
