#pragma once

#include <cstdint>
#include <optional>
#include <variant>
#include <vector>

#include "harness/check/detail/payload_store.hpp"
#include "harness/check/profile/profile_checker.hpp"
#include "harness/check/stream_rules/facts.hpp"
#include "harness/io/capture_rule.hpp"
#include "harness/records/source_key.hpp"
#include "harness/support/packet.hpp"

// A check works batch by batch, in three steps: `BatchReader` fills one, a `RecordChecker` applies
// the rules that need just one record, and the `Collector` applies the rest and keeps the counts.
// Only the middle step runs on several threads at once.
namespace northmark::check_detail {

struct Emitter {
    std::optional<Category> category;
    std::optional<Source> source;

    [[nodiscard]] std::uint32_t code() const { return source_key(category, source); }
    friend bool operator==(const Emitter&, const Emitter&) = default;
};

/// What a sender sent in a row, under one edition or without any.
struct EmitterRun {
    const Edition* edition = nullptr;
    Emitter sender;
    std::uint64_t blocks = 0;
    std::uint64_t records = 0;
};

/// Records could not be walked here, so the stream rules must not miss them.
struct LostRecords {};

struct PacketEvent {
    std::variant<Fault, ProfileFault, LostRecords> what;
    Emitter sender;
    std::uint32_t records_before = 0;     ///< In the batch.
    std::uint64_t waiver_conditions = 0;  ///< Those that its record meets.
    bool is_in_record = false;            ///< In the next one, which could be walked.
};

struct QueuedCaptureFinding {
    CaptureFinding finding;
    std::uint64_t packets_before = 0;
    std::uint64_t repeats = 0;  ///< Further findings of its rule, whose details were dropped.
};

struct BatchPacket {
    BatchPacket(const Packet& read, bool is_first, bool owned)
        : packet(read), is_first_of_its_number(is_first), is_own(owned) {}

    Packet packet;
    bool is_first_of_its_number;
    /// Otherwise it is another shard's, and is here for the stream rules alone.
    bool is_own;
    std::uint32_t records_end = 0;  ///< In `Batch::records`.
    std::uint32_t events_end = 0;   ///< In `Batch::events`.
};

struct Batch {
    // Of the reader.
    PayloadStore payloads;
    std::vector<BatchPacket> packets;
    std::vector<const Edition*> editions;  ///< Of each block, in order.
    std::vector<QueuedCaptureFinding> capture_findings;

    // Of the `RecordChecker`.
    std::vector<RecordFacts> records;
    std::vector<std::uint64_t> waiver_conditions;  ///< Of each record, if any waiver has one.
    std::vector<PacketEvent> events;
    std::vector<EmitterRun> runs;

    /// Keeps the memory.
    void clear() {
        payloads.clear();
        packets.clear();
        editions.clear();
        capture_findings.clear();
        records.clear();
        waiver_conditions.clear();
        events.clear();
        runs.clear();
    }
};

}  // namespace northmark::check_detail
