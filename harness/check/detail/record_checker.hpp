#pragma once

#include <array>
#include <deque>
#include <vector>

#include "harness/check/check.hpp"
#include "harness/check/coverage.hpp"
#include "harness/check/detail/batch.hpp"
#include "harness/check/detail/fast_path.hpp"

namespace northmark::check_detail {

/// Walks the records of a batch, and applies all that needs no other record: the rules of the
/// codec and of the profile, the selection and the coverage. Each thread needs its own.
class RecordChecker {
public:
    explicit RecordChecker(const CheckOptions& options);
    RecordChecker(const RecordChecker&) = delete;
    RecordChecker& operator=(const RecordChecker&) = delete;

    [[nodiscard]] Batch& batch() { return batch_; }
    void check_batch();

    [[nodiscard]] std::vector<const CoverageMeter*> coverage() const;
    /// For each edition that had a record.
    [[nodiscard]] std::map<const Edition*, std::vector<RequirementUse>> requirements() const;
    [[nodiscard]] const ProfileChecker& profile_checker() const { return profile_checker_; }

private:
    struct EditionState {
        CoverageMeter meter;
        FastPath fast_path;
        std::uint64_t requested = 0;  ///< The requirements that the profile turns on.
        bool is_selected = true;      ///< By its category, which the profile allows.
        RequirementTally tally;       ///< Of the records that were walked.
    };

    bool take_fast_path(const Block& block, const Edition* edition);
    bool take_known_layouts(const Block& block, EditionState& state);
    [[gnu::noinline]] bool take_by_fields(const Block& block, EditionState& state);
    void count_record(const RecordFacts& facts);
    EditionState& state_of(const Edition& edition);

    [[gnu::noinline]] void take_block(Block block, const Edition* edition);
    void take_records(const Block& block, const Edition& edition);
    // These two return whether the rest of the block can be trusted.
    bool take_record(const Record& record, EditionState& state);
    [[gnu::noinline]] bool pass_over(const Record& record, EditionState& state, bool is_selected);
    bool check_in_full(const Record& record, EditionState& state);
    [[nodiscard, gnu::noinline]] bool admits(Category category, std::optional<Source> source) const;

    [[gnu::noinline]] void take_rest(const Packet& packet, BlockReader blocks);
    [[gnu::noinline]] void report_record_faults(Emitter sender);
    [[gnu::noinline]] void report_damage(const Fault& fault, const Edition* edition,
                                         Emitter sender);
    [[gnu::noinline]] void add_event(const decltype(PacketEvent::what)& what, Emitter sender);
    [[gnu::noinline]] void count(const Edition* edition, Emitter sender, std::uint64_t records);
    [[gnu::noinline]] EditionState& find_state(const Edition& edition);

    static constexpr std::uint32_t no_run = UINT32_MAX;

    const Profile& profile_;
    Selection selection_;
    FieldRows selection_rows_;
    bool is_selective_;
    ProfileChecker profile_checker_;
    bool allows_fast_path_;
    bool reads_fields_;  ///< An expression or a rule of the profile looks at each record.
    bool selects_sources_;
    std::deque<EditionState> states_;
    std::array<EditionState*, 256> last_states_{};  ///< By category.

    Batch batch_;
    std::uint32_t run_key_ = no_run;  ///< The `sender_key` of the batch's last run, if known.
    bool is_own_packet_ = true;
    bool is_block_counted_ = false;
    std::vector<std::uint64_t> waiver_conditions_;  ///< Of the records of one block.
    std::vector<Fault> faults_;
    std::vector<ProfileFault> profile_faults_;
};

/// Adds what all of them have seen of each edition.
void add_coverage(CheckResult& result, const std::deque<RecordChecker>& record_checkers);

}  // namespace northmark::check_detail
