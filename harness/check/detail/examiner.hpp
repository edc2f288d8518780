#pragma once

#include <array>
#include <deque>
#include <vector>

#include "harness/check/check.hpp"
#include "harness/check/coverage.hpp"
#include "harness/check/detail/batch.hpp"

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

    [[nodiscard]] const std::deque<CoverageMeter>& coverage() const { return meters_; }
    [[nodiscard]] const ProfileJudge& profile_judge() const { return profile_judge_; }

private:
    void examine_block(const Block& block, const Edition* edition);
    void examine_records(const Block& block, const Edition& edition);
    // This and `pass_over` return whether the rest of the block can be trusted.
    bool examine_record(const Record& record, CoverageMeter& meter);
    const RecordFacts& keep_facts(const Record& record);
    void count_record(const RecordFacts& facts);
    CoverageMeter& meter_for(const Edition& edition);

    // Sound data seldom comes here. All else is inlined into `examine`.
    [[gnu::noinline]] void examine_rest(const Packet& packet, const BlockReader& blocks);
    [[gnu::noinline]] bool pass_over(const Record& record, bool is_selected);
    [[gnu::noinline]] void report_record_faults(Sender sender);
    [[gnu::noinline]] void report_damage(const Fault& fault, const Edition* edition, Sender sender);
    [[gnu::noinline]] void add_event(const decltype(PacketEvent::what)& what, Sender sender);
    [[gnu::noinline]] void count(const Edition* edition, Sender sender, std::uint64_t records);
    [[gnu::noinline]] CoverageMeter& find_meter(const Edition& edition);

    static constexpr std::uint32_t no_run = UINT32_MAX;

    const Profile& profile_;
    Selection selection_;
    bool is_selective_;
    ProfileJudge profile_judge_;
    FactReader fact_reader_;
    RecordFacts blank_facts_;
    std::deque<CoverageMeter> meters_;
    std::array<CoverageMeter*, 256> last_meters_{};  ///< By category.

    Batch batch_;
    std::uint32_t run_key_ = no_run;  ///< The `sender_key` of the batch's last run, if known.
    bool is_own_packet_ = true;
    bool is_block_counted_ = false;
    std::vector<Fault> faults_;
    std::vector<ProfileFault> profile_faults_;
};

}  // namespace northmark::detail
