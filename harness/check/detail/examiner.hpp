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
    void examine_rest(const Packet& packet, const BlockReader& blocks);
    // These two return whether the rest of the block can be trusted.
    bool examine_record(const Record& record, CoverageMeter& meter);
    bool pass_over(const Record& record, bool is_selected);

    Sender keep_facts(const Record& record);
    void report_record_faults(Sender sender);
    void report_damage(const Fault& fault, const Edition* edition, Sender sender);
    void add_event(const decltype(PacketEvent::what)& what, Sender sender);
    void count(const Edition* edition, Sender sender, std::uint64_t records);
    CoverageMeter& meter_for(const Edition& edition);

    const Profile& profile_;
    Selection selection_;
    bool is_selective_;
    ProfileJudge profile_judge_;
    FactReader fact_reader_;
    std::deque<CoverageMeter> meters_;
    std::array<CoverageMeter*, 256> last_meters_{};  ///< By category.

    Batch batch_;
    bool is_own_packet_ = true;
    bool is_block_counted_ = false;
    std::vector<Fault> faults_;
    std::vector<ProfileFault> profile_faults_;
};

}  // namespace northmark::detail
