#pragma once

#include <random>

#include "harness/generate/detail/steering.hpp"
#include "harness/support/time.hpp"
#include "northmark/codec/extents.hpp"
#include "northmark/codec/fault.hpp"
#include "northmark/codec/random_record.hpp"

namespace northmark::generate_detail {

/// What a record should be like. What is left open is chosen at random.
struct RecordWish {
    const UapTable* uap = nullptr;
    std::optional<std::uint64_t> message_type;
    RandomOptions::Values values = RandomOptions::Values::legal;
    /// Every item that the rules allow, rather than only those that they need.
    bool is_full = false;
    const Field* focus = nullptr;            ///< It must be in the record,
    std::optional<std::uint64_t> focus_raw;  ///< with this value.
    Duration time_of_day{};                  ///< Unless `values` asks for the highest.
};

/// A rule that must apply to a record, and how it is to come out.
struct RuleWish {
    const CompiledPresence* rule = nullptr;
    /// Whether the record keeps the rule. For one across records: whether its expression holds.
    bool holds = true;
    Bytes earlier;  ///< A record that comes before it in its block, or nothing.
};

/// Makes records of any definition that break no rule, by fixing random ones until the checker
/// finds nothing. No two share a track or an address. They share a source where the rules across
/// records allow that.
class ValidRecords {
public:
    ValidRecords(const Edition& edition, std::uint64_t seed);

    /// A block of one record. Empty when the rules allow no such record.
    [[nodiscard]] std::optional<Buffer> make(const RecordWish& wish);
    /// `block`, changed until it is as wished and breaks no other rule. Empty if that fails this
    /// time.
    [[nodiscard]] std::optional<Buffer> adapt(const Buffer& block, const RuleWish& wish);

    /// `block`, from a source whose other records have the same rules across records hold.
    [[nodiscard]] Buffer from_suitable_source(const Buffer& block);

    /// Adds an item or a subfield to a record, with the highest legal values.
    void add(RecordBuilder& record, const Field& unit);

private:
    std::optional<Buffer> attempt(const RecordWish& wish, std::size_t number);
    void draft(const RecordWish& wish);
    void fill(const Field& unit, const RecordWish& wish);
    void settle(const Assignment& assignment, const RecordWish& wish);
    void impose(const RecordWish& wish);
    bool fix(const Fault& fault, const RecordWish& wish);
    bool fix_by_steering(const Fault& fault, const RecordWish& wish);
    void break_rule(const CompiledPresence& rule);
    [[nodiscard]] Steering steering(const RecordWish& wish);
    bool shed_explicit_items(const RecordWish& wish);

    const Edition& edition_;
    RecordBuilder builder_;
    std::mt19937_64 random_;
    std::vector<std::uint64_t> types_;
    std::uint64_t serial_ = 1;
    std::uint64_t lone_sources_ = 0;
};

/// The field of the message type, or null.
[[nodiscard]] const Field* message_type_of(const Edition& edition);
/// The defined message types, target reports first.
[[nodiscard]] std::vector<std::uint64_t> message_types_of(const Edition& edition);
/// Every item and every part of one, each before its own parts.
[[nodiscard]] std::vector<const Field*> fields_of_items(const Edition& edition);
/// The first record of a block that holds a valid one. It borrows the block.
[[nodiscard]] Record record_in(const Edition& edition, const Buffer& block);
/// What the record rules find in a datagram of one edition, those on request included.
[[nodiscard]] std::vector<Fault> faults_in(const Edition& edition, const Buffer& payload);

}  // namespace northmark::generate_detail
