#pragma once

#include <map>
#include <utility>
#include <vector>

#include "harness/compare/diff/compared_record.hpp"
#include "harness/compare/diff/detail/leaves.hpp"

namespace northmark::diff_detail {

/// A record that waits for its partner, with hashes by which to find one. The hashes only guide
/// the pairing: each pair is then compared in full.
struct HeldRecord {
    struct LooseValue {
        const FieldRule* rule;
        double number;
    };

    HeldRecord(ComparedRecord compared, std::uint64_t place, LeafReader& leaves);

    /// Whether the two look the same under the rules.
    [[nodiscard]] bool matches(const HeldRecord& other) const;

    ComparedRecord record;
    std::uint64_t position;                ///< Among the records of its side, from 0.
    std::uint64_t key = 0;                 ///< Of its category and its key fields.
    std::uint64_t fingerprint = 0;         ///< Of all that must be equal.
    std::vector<LooseValue> loose_values;  ///< Those that have a tolerance.
};

/// A record's values as sorted hashes, to tell which of several records is nearest to it.
class RecordLikeness {
public:
    RecordLikeness(const HeldRecord& held, LeafReader& leaves);

    [[nodiscard]] const HeldRecord& held() const { return *held_; }
    /// 0 for records that cannot be paired, and the more the more they have in common.
    [[nodiscard]] float to(const RecordLikeness& other) const;

private:
    const HeldRecord* held_;
    std::vector<std::uint64_t> values_;
};

/// The next records of one side that have no partner yet, bounded in number and in size.
class RecordWindow {
public:
    RecordWindow(RecordFeed feed, std::size_t capacity, LeafReader& leaves);

    /// The first record, or null at the end of the side.
    [[nodiscard]] const HeldRecord* front();
    /// Reads on until the window is full or the side has ended.
    void fill();
    void remove(const HeldRecord& held);
    /// Takes the first record without indexing it, for when no partner is left to look for.
    [[nodiscard]] std::optional<ComparedRecord> take_first();

    /// The first record, if the window is empty. It stays outside the window, without its hashes.
    [[nodiscard]] const ComparedRecord* peek_unindexed();
    void drop_unindexed() { peeked_.reset(); }
    /// The feed, which gave nothing, may have more now.
    void resume() { has_ended_ = false; }
    [[nodiscard]] bool is_empty() const { return records_.empty() && !peeked_; }
    [[nodiscard]] bool has_ended() const { return has_ended_; }
    [[nodiscard]] std::size_t size() const { return records_.size(); }
    /// Null if the window does not hold it.
    [[nodiscard]] const HeldRecord* at(std::uint64_t position) const;

    /// The first records, at most `most`, that match `wanted`.
    [[nodiscard]] std::vector<const HeldRecord*> matching(const HeldRecord& wanted,
                                                          std::size_t most) const;
    /// The first records, at most `most`, that have this key.
    [[nodiscard]] std::vector<const HeldRecord*> with_key(std::uint64_t key,
                                                          std::size_t most) const;

private:
    /// The records under a hash and their position.
    using Index = std::map<std::pair<std::uint64_t, std::uint64_t>, const HeldRecord*>;

    void read_one();
    [[nodiscard]] std::optional<ComparedRecord> next_of_feed();

    RecordFeed feed_;
    std::optional<ComparedRecord> peeked_;
    std::size_t capacity_;
    LeafReader& leaves_;
    bool has_ended_ = false;
    std::uint64_t next_position_ = 0;
    std::size_t held_octets_ = 0;
    std::map<std::uint64_t, HeldRecord> records_;
    Index by_fingerprint_;
    Index by_key_;
};

}  // namespace northmark::diff_detail
