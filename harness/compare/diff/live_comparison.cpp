#include "harness/compare/diff/live_comparison.hpp"

#include "harness/compare/diff/detail/pairing.hpp"

namespace northmark {

LiveComparison::LiveComparison(CompareOptions options, std::uint64_t most_octets,
                               RecordFeed all_of_a)
    : options_(std::move(options)),
      most_octets_(most_octets),
      has_all_of_a_(all_of_a != nullptr),
      pairing_(std::make_unique<diff_detail::Pairing>(all_of_a ? std::move(all_of_a) : feed_of(a_),
                                                      feed_of(b_), options_)) {}

LiveComparison::~LiveComparison() = default;

RecordFeed LiveComparison::feed_of(Queue& side) {
    return [this, &side]() -> std::optional<ComparedRecord> {
        if (side.empty()) {
            return std::nullopt;
        }
        ComparedRecord record = std::move(side.front());
        side.pop_front();
        queued_octets_ -= record.footprint();
        return record;
    };
}

void LiveComparison::add(Queue& side, ComparedRecord record) {
    queued_octets_ += record.footprint();
    side.push_back(std::move(record));
    pairing_->a.resume();
    pairing_->b.resume();
    while (step(false)) {
    }
}

bool LiveComparison::step(bool is_last) {
    diff_detail::Pairing& pairing = *pairing_;
    if (pairing.pair_if_identical()) {
        return true;
    }
    const auto has_record = [](diff_detail::RecordWindow& window) {
        return window.size() > 0 || window.peek_unindexed() != nullptr;
    };
    const bool is_full = queued_octets_ > most_octets_;
    const bool has_a = has_record(pairing.a);
    if (!has_a || !has_record(pairing.b)) {
        const bool is_extra = !has_a && has_all_of_a_ && has_record(pairing.b);
        if (is_last || !(is_full || is_extra)) {
            return false;
        }
        given_up_ += is_extra ? 0 : 1;
        if (has_a) {
            pairing.count_missing(*pairing.a.front());
        } else {
            pairing.count_extra(*pairing.b.front());
        }
        return true;
    }
    if (diff_detail::pair_if_alike(pairing)) {
        return true;
    }
    const bool is_by_order = options_.keys.empty() && !options_.is_any_order;
    is_out_of_step_ = is_out_of_step_ || is_by_order;
    // The search for a partner needs a full window on both sides.
    const bool can_search = (has_all_of_a_ || pairing.a.size() + a_.size() > options_.window) &&
                            pairing.b.size() + b_.size() > options_.window;
    if (!can_search && !is_full && !is_last) {
        return false;
    }
    given_up_ += can_search || is_last ? 0 : 1;
    (is_by_order ? diff_detail::pair_next_by_order : diff_detail::pair_next_by_key)(pairing);
    return true;
}

bool LiveComparison::is_certain_to_differ() const {
    return given_up_ == 0 && (is_out_of_step_ || so_far().differences() > 0);
}

const CompareResult& LiveComparison::so_far() const {
    return pairing_->so_far();
}

CompareResult LiveComparison::finish() {
    while (step(true)) {
    }
    return pairing_->finish();
}

}  // namespace northmark
