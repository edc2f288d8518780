#include "harness/compare/diff/detail/record_window.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace northmark::diff_detail {
namespace {

std::uint64_t mixed_hash(std::uint64_t seed, std::uint64_t value) {
    constexpr std::uint64_t odd_constant = 0x9e3779b97f4a7c15;
    const std::uint64_t product = (seed * odd_constant + value) * odd_constant;
    return product ^ (product >> 29U);
}

std::uint64_t hash_of(const Leaf& leaf) {
    // Whole numbers have their bits at the high end, where a product would lose them.
    const std::uint64_t value = leaf.is_number
                                    ? std::rotl(std::bit_cast<std::uint64_t>(leaf.number), 24)
                                    : std::hash<std::string>{}(leaf.text);
    return mixed_hash(leaf.rule->path_hash, value);
}

std::size_t footprint_of(const HeldRecord& held) {
    return held.record.octets().size() + held.loose_values.size() * sizeof(HeldRecord::LooseValue);
}

}  // namespace

HeldRecord::HeldRecord(ComparedRecord compared, std::uint64_t place, LeafReader& leaves)
    : record(std::move(compared)), position(place) {
    key = mixed_hash(number_of(record.category()), record.edition() == nullptr ? 1 : 2);
    if (record.edition() == nullptr) {
        fingerprint = mixed_hash(key, std::hash<std::string>{}(to_hex(record.octets())));
        return;
    }
    for (const Leaf& leaf : leaves.read(record)) {
        if (leaf.rule->is_key) {
            key = mixed_hash(key, hash_of(leaf));
        } else if (!leaf.rule->is_ignored && leaf.rule->tolerance > 0) {
            fingerprint = mixed_hash(fingerprint, leaf.rule->path_hash);
            loose_values.push_back({leaf.rule, leaf.number});
        } else if (!leaf.rule->is_ignored) {
            fingerprint = mixed_hash(fingerprint, hash_of(leaf));
        }
    }
    fingerprint = mixed_hash(fingerprint, key);
}

bool HeldRecord::matches(const HeldRecord& other) const {
    const auto are_near = [](const LooseValue& left, const LooseValue& right) {
        return left.rule->accepts(left.number, right.number) &&
               right.rule->accepts(left.number, right.number);
    };
    return fingerprint == other.fingerprint &&
           std::ranges::equal(loose_values, other.loose_values, are_near);
}

RecordLikeness::RecordLikeness(const HeldRecord& held, LeafReader& leaves) : held_(&held) {
    if (held.record.edition() == nullptr) {
        return;
    }
    for (const Leaf& leaf : leaves.read(held.record)) {
        if (!leaf.rule->is_ignored) {
            values_.push_back(hash_of(leaf));
        }
    }
    std::ranges::sort(values_);
}

float RecordLikeness::to(const RecordLikeness& other) const {
    constexpr float for_a_match = 2;
    constexpr float for_the_category = 1.0F / 64;
    if (held_->matches(*other.held_)) {
        return for_a_match;
    }
    if (held_->record.category() != other.held_->record.category()) {
        return 0;
    }
    std::size_t shared = 0;
    auto theirs = other.values_.begin();
    for (const std::uint64_t value : values_) {
        while (theirs != other.values_.end() && *theirs < value) {
            ++theirs;
        }
        if (theirs != other.values_.end() && *theirs == value) {
            ++shared;
            ++theirs;
        }
    }
    const std::size_t all = std::max({values_.size(), other.values_.size(), std::size_t{1}});
    return for_the_category + static_cast<float>(shared) / static_cast<float>(all);
}

RecordWindow::RecordWindow(RecordFeed feed, std::size_t capacity, LeafReader& leaves)
    : feed_(std::move(feed)), capacity_(capacity), leaves_(leaves) {}

const HeldRecord* RecordWindow::front() {
    if (records_.empty() && !has_ended_) {
        read_one();
    }
    return records_.empty() ? nullptr : &records_.begin()->second;
}

void RecordWindow::fill() {
    // Very long records fill the window before their number does.
    constexpr std::size_t octets_for_each = 256;
    while (!has_ended_ && size() < capacity_ &&
           (held_octets_ / octets_for_each < capacity_ || size() < 2)) {
        read_one();
    }
}

const ComparedRecord* RecordWindow::peek_unindexed() {
    if (records_.empty() && !peeked_ && !has_ended_) {
        peeked_ = feed_();
        has_ended_ = !peeked_;
    }
    return peeked_ ? &*peeked_ : nullptr;
}

std::optional<ComparedRecord> RecordWindow::next_of_feed() {
    return peeked_ ? std::exchange(peeked_, std::nullopt) : feed_();
}

void RecordWindow::read_one() {
    std::optional<ComparedRecord> record = next_of_feed();
    if (!record) {
        has_ended_ = true;
        return;
    }
    const std::uint64_t position = next_position_++;
    const HeldRecord& held =
        records_.try_emplace(records_.end(), position, std::move(*record), position, leaves_)
            ->second;
    held_octets_ += footprint_of(held);
    by_fingerprint_.emplace(std::pair(held.fingerprint, position), &held);
    by_key_.emplace(std::pair(held.key, position), &held);
}

void RecordWindow::remove(const HeldRecord& held) {
    const std::uint64_t position = held.position;
    held_octets_ -= footprint_of(held);
    by_fingerprint_.erase({held.fingerprint, position});
    by_key_.erase({held.key, position});
    records_.erase(position);
}

std::optional<ComparedRecord> RecordWindow::take_first() {
    if (records_.empty()) {
        std::optional<ComparedRecord> record = has_ended_ ? std::nullopt : next_of_feed();
        has_ended_ = !record;
        return record;
    }
    const HeldRecord& held = records_.begin()->second;
    ComparedRecord record = held.record;
    remove(held);
    return record;
}

const HeldRecord* RecordWindow::at(std::uint64_t position) const {
    const auto found = records_.find(position);
    return found == records_.end() ? nullptr : &found->second;
}

std::vector<const HeldRecord*> RecordWindow::matching(const HeldRecord& wanted,
                                                      std::size_t most) const {
    // With tolerances, all records of a track may share a fingerprint.
    constexpr std::size_t most_tries = 2'000;
    std::vector<const HeldRecord*> found;
    auto entry = by_fingerprint_.lower_bound({wanted.fingerprint, 0});
    for (std::size_t tries = 0; tries < most_tries && found.size() < most; ++tries, ++entry) {
        if (entry == by_fingerprint_.end() || entry->first.first != wanted.fingerprint) {
            break;
        }
        if (entry->second->matches(wanted)) {
            found.push_back(entry->second);
        }
    }
    return found;
}

std::vector<const HeldRecord*> RecordWindow::with_key(std::uint64_t key, std::size_t most) const {
    std::vector<const HeldRecord*> found;
    for (auto entry = by_key_.lower_bound({key, 0});
         entry != by_key_.end() && entry->first.first == key && found.size() < most; ++entry) {
        found.push_back(entry->second);
    }
    return found;
}

}  // namespace northmark::diff_detail
