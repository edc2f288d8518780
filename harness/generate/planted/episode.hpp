#pragma once

#include <functional>

#include "harness/check/stream_rules/facts.hpp"
#include "harness/generate/planted/stream_violations.hpp"

namespace northmark::generate_detail {

/// Valid traffic, one record a packet, and the means to plant a fault in it. An index is a place
/// in `packets`. A search that finds nothing throws `Error`.
class Episode {
public:
    /// Each `variant` of a rule, from 0 to 2, has a source of its own.
    Episode(StreamRule rule, const Edition& edition, const TrafficOptions& options,
            unsigned variant);

    PreparedPackets packets;

    [[nodiscard]] CaptureTime start() const { return start_; }
    [[nodiscard]] Record record(std::size_t index) const;
    [[nodiscard]] RecordFacts facts(std::size_t index) { return reader_.read(record(index)); }
    [[nodiscard]] const Field& field(Role role) const;
    [[nodiscard]] double get(std::size_t index, Role role) const;

    /// The first packet from `from` on that is as wanted.
    [[nodiscard]] std::size_t find(std::size_t from,
                                   const std::function<bool(std::size_t)>& is_wanted) const;
    [[nodiscard]] std::size_t at(Duration time) const;
    /// By then the rules have learnt the sender's habits.
    [[nodiscard]] std::size_t midway() const { return at(std::chrono::seconds{24}); }
    [[nodiscard]] std::size_t next_of(MessageKind kind, std::size_t from);
    [[nodiscard]] std::size_t next_of_track(std::size_t earlier);
    /// A report of a track that goes on, and has the fact.
    [[nodiscard]] std::size_t next_live(RecordFacts::Flag flag, std::size_t from);

    /// Sets the first field with that role, in the definition's unit; of times, all that are there.
    void set(std::size_t index, Role role, double number, std::size_t repetition = 0);
    void erase(std::size_t first, std::size_t end);
    void label(std::size_t index, Role role, const char* what);

private:
    [[nodiscard]] std::string rule_id() const { return std::string(info(rule_).id); }

    StreamRule rule_;
    const Edition& edition_;
    CaptureTime start_;
    FactReader reader_;
};

}  // namespace northmark::generate_detail
