#pragma once

#include <array>
#include <vector>

#include "harness/check/stream_rules/detail/rule_context.hpp"

namespace northmark::stream_detail {

/// One source's transmitters and receivers: stream.id-repeated and stream.pair-unknown.
class SourceSites {
public:
    [[nodiscard]] static bool applies_to(const Edition& edition);

    [[gnu::noinline]] void take(const RecordFacts& facts, RuleContext& context);
    void finish(RuleContext& context);

private:
    struct Site {
        std::uint64_t id = 0;
        double listed_at = 0;  ///< Records with one time of day are parts of one list.
    };
    /// An id that a pair has named, and no list has yet.
    struct Stranger {
        std::uint64_t id = 0;
        StreamFinding first_mention;
        std::uint64_t losses = 0;
        double last_mentioned_at = 0;
        unsigned rounds = 1;
        bool is_reported = false;
    };
    struct Register {
        Role id_role;
        Role pair_role;
        std::vector<Site> sites;  ///< By id.
        std::vector<Stranger> strangers;
    };

    static void take_ids(Register& known, const Record& record, double stamp,
                         const RecordFacts& facts, RuleContext& context);
    static void take_pairs(Register& known, const Record& record, double stamp,
                           const RecordFacts& facts, RuleContext& context);
    static void tell(const Register& known, Stranger& stranger, RuleContext& context);

    std::array<Register, 2> registers_{{{Role::transmitter_id, Role::paired_transmitter},
                                        {Role::receiver_id, Role::paired_receiver}}};
    double untimed_records_ = 0;
};

}  // namespace northmark::stream_detail
