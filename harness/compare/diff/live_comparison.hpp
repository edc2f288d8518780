#pragma once

#include <deque>
#include <memory>

#include "harness/compare/diff/compare.hpp"

namespace northmark {

namespace diff_detail {
class Pairing;
}

/// `compare_records` for records that come one by one. It holds those that wait for a partner.
class LiveComparison {
public:
    /// Past `most_octets` of waiting records, the oldest are counted without a full search.
    /// With `all_of_a`, side A is read from there, and not added.
    LiveComparison(CompareOptions options, std::uint64_t most_octets, RecordFeed all_of_a = {});
    LiveComparison(const LiveComparison&) = delete;
    LiveComparison& operator=(const LiveComparison&) = delete;
    ~LiveComparison();

    void add_to_a(ComparedRecord record) { add(a_, std::move(record)); }
    void add_to_b(ComparedRecord record) { add(b_, std::move(record)); }

    /// Whether the sides differ, whatever is still to come.
    [[nodiscard]] bool is_certain_to_differ() const;
    /// How many records were counted for want of memory.
    [[nodiscard]] std::uint64_t given_up() const { return given_up_; }
    [[nodiscard]] const CompareResult& so_far() const;
    /// Ends both sides.
    [[nodiscard]] CompareResult finish();

private:
    using Queue = std::deque<ComparedRecord>;

    void add(Queue& side, ComparedRecord record);
    [[nodiscard]] RecordFeed feed_of(Queue& side);
    /// Returns whether it counted a record.
    bool step(bool is_last);

    CompareOptions options_;
    std::uint64_t most_octets_;
    bool has_all_of_a_;
    Queue a_;
    Queue b_;
    std::uint64_t queued_octets_ = 0;
    std::uint64_t given_up_ = 0;
    bool is_out_of_step_ = false;
    std::unique_ptr<diff_detail::Pairing> pairing_;
};

}  // namespace northmark
