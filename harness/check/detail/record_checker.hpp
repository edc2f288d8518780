#pragma once

#include <array>
#include <deque>
#include <vector>

#include "harness/check/check.hpp"
#include "harness/check/coverage.hpp"
#include "harness/check/detail/batch.hpp"
#include "harness/check/detail/fast_path.hpp"

namespace northmark::detail {

/// Walks the records of a batch, and applies all that needs no other record: the rules of the
/// codec and of the profile, the selection and the coverage. Each thread needs its own.
class Examiner {
public:
    explicit Examiner(const CheckOptions& options);
    Examiner(const Examiner&) = delete;
    Examiner& operator=(const Examiner&) = delete;

    [[nodiscard]] Batch& batch() { return batch_; }
    void examine();

    [[nodiscard]] std::vector<const CoverageMeter*> coverage() const;
    [[nodiscard]] const ProfileJudge& profile_judge() const { return profile_judge_; }

private:
    struct EditionState {
        CoverageMeter meter;
        Shortcut shortcut;
    };

    bool take_shortcut(const Block& block, const Edition* edition);
    void count_record(const RecordFacts& facts);
    EditionState& state_of(const Edition& edition);

    [[gnu::noinline]] void examine_block(Block block, const Edition* edition);
    void examine_records(const Block& block, const Edition& edition);
    // These two return whether the rest of the block can be trusted.
    bool examine_record(const Record& record, EditionState& state);
    [[gnu::noinline]] bool pass_over(const Record& record, bool is_selected);
    const RecordFacts& keep_facts(const Record& record);

    [[gnu::noinline]] void examine_rest(const Packet& packet, BlockReader blocks);
    [[gnu::noinline]] void report_record_faults(Sender sender);
    [[gnu::noinline]] void report_damage(const Fault& fault, const Edition* edition, Sender sender);
    [[gnu::noinline]] void add_event(const decltype(PacketEvent::what)& what, Sender sender);
    [[gnu::noinline]] void count(const Edition* edition, Sender sender, std::uint64_t records);
    [[gnu::noinline]] EditionState& find_state(const Edition& edition);

    static constexpr std::uint32_t no_run = UINT32_MAX;

    const Profile& profile_;
    Selection selection_;
    bool is_selective_;
    ProfileJudge profile_judge_;
    FactReader fact_reader_;
    /// Nothing but the codec's rules, the coverage and the facts look at a record.
    bool allows_shortcut_;
    std::deque<EditionState> states_;
    std::array<EditionState*, 256> last_states_{};  ///< By category.

    Batch batch_;
    std::uint32_t run_key_ = no_run;  ///< The `sender_key` of the batch's last run, if known.
    bool is_own_packet_ = true;
    bool is_block_counted_ = false;
    std::vector<Fault> faults_;
    std::vector<ProfileFault> profile_faults_;
};

}  // namespace northmark::detail
