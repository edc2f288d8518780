#include "harness/check/detail/record_checker.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "harness/records/editions/editions.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/extents.hpp"
#include "reports/model/merge.hpp"

namespace northmark::check_detail {
namespace {

Emitter sender_of(const Block& block, const Edition* edition) {
    return {block.category(), edition == nullptr ? std::nullopt : leading_source(*edition, block)};
}

Emitter sender_of(const RecordFacts& facts) {
    return {facts.category,
            facts.has(RecordFacts::has_source) ? std::optional(facts.source) : std::nullopt};
}

}  // namespace

RecordChecker::RecordChecker(const CheckOptions& options)
    : profile_(options.profile),
      selection_(options.selection),
      is_selective_(!selection_.admits_all_records()),
      profile_checker_(options.profile),
      allows_fast_path_(options.fast_path),
      reads_fields_(selection_.where || !options.profile.site_rules.empty() ||
                    profile_checker_.has_conditional_waivers()),
      selects_sources_(!selection_.sources.empty() || !options.profile.sources.empty()) {}

std::vector<const CoverageMeter*> RecordChecker::coverage() const {
    std::vector<const CoverageMeter*> meters;
    meters.reserve(states_.size());
    for (const EditionState& state : states_) {
        meters.push_back(&state.meter);
    }
    return meters;
}

std::map<const Edition*, std::vector<RequirementUse>> RecordChecker::requirements() const {
    std::map<const Edition*, std::vector<RequirementUse>> uses;
    for (const EditionState& state : states_) {
        RequirementTally tally = state.tally;
        state.fast_path.add_to(tally);
        if (!state.meter.is_empty()) {
            uses[&state.meter.edition()] = tally.result(state.meter.edition(), state.requested);
        }
    }
    return uses;
}

[[gnu::flatten]] void RecordChecker::check_batch() {
    run_key_ = no_run;
    auto edition = batch_.editions.begin();
    for (BatchPacket& entry : batch_.packets) {
        is_own_packet_ = entry.is_own;
        BlockReader blocks(entry.packet.payload, entry.packet.base_offset);
        while (const auto block = blocks.next()) {
            if (!take_fast_path(*block, *edition)) [[unlikely]] {
                take_block(*block, *edition);
            }
            ++edition;
        }
        if (!blocks.rest().empty() || entry.packet.payload.empty()) [[unlikely]] {
            take_rest(entry.packet, blocks);
        }
        entry.records_end = static_cast<std::uint32_t>(batch_.records.size());
        entry.events_end = static_cast<std::uint32_t>(batch_.events.size());
    }
}

/// No selection hides octets that are no block: anything may be in them.
void RecordChecker::take_rest(const Packet& packet, BlockReader blocks) {
    const Bytes rest = blocks.rest();
    const bool runs_past_end =
        rest.size() < block_header_size || announced_length(rest) > rest.size();
    if (!packet.cut_short || !runs_past_end) {
        const Fault no_block{.rule = Rule::block_length, .offset = packet.base_offset, .size = 0};
        Fault fault = blocks.fault().value_or(no_block);
        fault.requirement = requirement_of(nullptr, info(fault.rule).id, nullptr);
        add_event(fault, {});
    }
    add_event(LostRecords{}, {});
}

/// Whether the source is selected, and allowed by the profile.
bool RecordChecker::admits(Category category, std::optional<Source> source) const {
    return source &&
           (selection_.sources.empty() || std::ranges::count(selection_.sources, *source) != 0) &&
           profile_.allows(category, *source);
}

inline bool RecordChecker::take_fast_path(const Block& block, const Edition* edition) {
    if (!allows_fast_path_ || !is_own_packet_ || edition == nullptr) {
        return false;
    }
    EditionState& state = state_of(*edition);
    return state.is_selected &&
           (reads_fields_ ? take_by_fields(block, state) : take_known_layouts(block, state));
}

inline bool RecordChecker::take_known_layouts(const Block& block, EditionState& state) {
    const auto is_admitted = [this](const FactPlaces& places, const std::byte* words) {
        return !selects_sources_ || admits(places.common().category, places.source_in(words));
    };
    is_block_counted_ = false;
    return state.fast_path.take(block, batch_.records, is_admitted,
                                [this](const RecordFacts& facts) { count_record(facts); });
}

[[gnu::flatten]] bool RecordChecker::take_by_fields(const Block& block, EditionState& state) {
    const Edition& edition = state.meter.edition();
    if (selection_.where || !selection_.sources.empty()) {
        if (const auto admitted = selection_.admitted_in(block, edition, selection_rows_);
            admitted != Selection::Admitted::all) {
            return admitted == Selection::Admitted::none;
        }
    }
    const bool has_rules =
        !profile_.site_rules.empty() || profile_checker_.has_conditional_waivers();
    if ((has_rules && !profile_checker_.passes(block, edition, waiver_conditions_)) ||
        !take_known_layouts(block, state)) {
        return false;
    }
    std::ranges::copy(waiver_conditions_, std::back_inserter(batch_.waiver_conditions));
    return true;
}

[[gnu::flatten]] void RecordChecker::take_block(Block block, const Edition* edition) {
    if (is_selective_ && !selection_.admits(block.category())) {
        return;
    }
    is_block_counted_ = false;
    if (!profile_.categories.empty() && !profile_.allows(block.category())) [[unlikely]] {
        const Emitter sender = sender_of(block, edition);
        if (selection_.admits_damage(block.category(), sender.source)) {
            add_event(forbidden_category(block), sender);
        }
    }
    if (edition != nullptr) [[likely]] {
        take_records(block, *edition);
        return;
    }
    add_event(unknown_category(block), {block.category()});
    count(nullptr, {block.category()}, 0);
}

void RecordChecker::take_records(const Block& block, const Edition& edition) {
    EditionState& state = state_of(edition);
    bool is_trusted = true;
    const BlockEnd end = for_each_record(edition, block, [&](const Record& record) {
        const bool is_selected = !is_selective_ || selection_.admits(record);
        is_trusted = is_selected && is_own_packet_ ? take_record(record, state)
                                                   : pass_over(record, state, is_selected);
    });
    if (is_trusted && end.fault) [[unlikely]] {
        report_damage(*end.fault, &edition, sender_of(block, &edition));
    }
    if (!is_trusted || end.fault) [[unlikely]] {
        add_event(LostRecords{}, {});
    }
}

bool RecordChecker::check_in_full(const Record& record, EditionState& state) {
    const bool is_trusted = check_record(record, faults_);
    const RuleOutcomes outcomes = outcomes_of(record);
    state.tally.add(outcomes, 1);
    if ((outcomes.broken_on_request & state.requested) != 0) [[unlikely]] {
        check_on_request(record, state.requested, faults_);
    }
    state.meter.note(record);
    if (allows_fast_path_ && faults_.empty()) {
        state.fast_path.learn(record);
    }
    batch_.records.push_back(state.fast_path.read(record, outcomes));
    return is_trusted;
}

bool RecordChecker::take_record(const Record& record, EditionState& state) {
    const bool is_trusted =
        state.fast_path.take(record, batch_.records) || check_in_full(record, state);
    if (profile_checker_.has_constraints()) {
        profile_checker_.check(record, profile_faults_);
    }
    if (profile_checker_.has_conditional_waivers()) {
        batch_.waiver_conditions.push_back(profile_checker_.waiver_conditions_met(record));
    }
    count_record(batch_.records.back());
    if (!faults_.empty() || !profile_faults_.empty()) [[unlikely]] {
        report_record_faults(sender_of(batch_.records.back()));
    }
    return is_trusted;
}

/// For a record that is not selected, or is another shard's.
bool RecordChecker::pass_over(const Record& record, EditionState& state, bool is_selected) {
    if (is_selected) {
        if (profile_checker_.has_conditional_waivers()) {
            batch_.waiver_conditions.push_back(profile_checker_.waiver_conditions_met(record));
        }
        batch_.records.push_back(state.fast_path.read(
            record,
            record.edition().stream_rules().empty() ? RuleOutcomes{} : outcomes_of(record)));
    }
    const auto fault = length_fault(record);
    if (fault) {
        report_damage(*fault, &record.edition(), sender_of(record.block(), &record.edition()));
    }
    return !fault;
}

/// Of the record whose facts were kept last.
void RecordChecker::report_record_faults(Emitter sender) {
    const auto record = static_cast<std::uint32_t>(batch_.records.size() - 1);
    const std::uint64_t conditions =
        batch_.waiver_conditions.empty() ? 0 : batch_.waiver_conditions.back();
    for (const Fault& fault : faults_) {
        batch_.events.push_back({fault, sender, record, conditions, true});
    }
    for (const ProfileFault& fault : profile_faults_) {
        batch_.events.push_back({fault, sender, record, conditions, true});
    }
    faults_.clear();
    profile_faults_.clear();
}

void RecordChecker::report_damage(const Fault& fault, const Edition* edition, Emitter sender) {
    if (is_block_counted_ || selection_.admits_damage(*sender.category, sender.source)) {
        Fault traced = fault;
        traced.requirement = requirement_of(edition, info(fault.rule).id, fault.field);
        add_event(traced, sender);
        count(edition, sender, 0);
    }
}

void RecordChecker::add_event(const decltype(PacketEvent::what)& what, Emitter sender) {
    if (is_own_packet_ || std::holds_alternative<LostRecords>(what)) {
        batch_.events.push_back({what, sender, static_cast<std::uint32_t>(batch_.records.size())});
    }
}

/// A block counts for the sender of the first thing in it that is checked.
void RecordChecker::count(const Edition* edition, Emitter sender, std::uint64_t records) {
    if (!is_own_packet_) {
        return;
    }
    std::vector<EmitterRun>& runs = batch_.runs;
    if (runs.empty() || runs.back().edition != edition || runs.back().sender != sender) {
        runs.push_back({edition, sender});
        run_key_ = no_run;
    }
    runs.back().records += records;
    runs.back().blocks += is_block_counted_ ? 0 : 1;
    is_block_counted_ = true;
}

/// As `count`, but quick for a record that continues a run.
inline void RecordChecker::count_record(const RecordFacts& facts) {
    if (facts.sender_key() != run_key_ || batch_.runs.back().edition != facts.edition) {
        count(facts.edition, sender_of(facts), 1);
        run_key_ = facts.sender_key();
        return;
    }
    ++batch_.runs.back().records;
    batch_.runs.back().blocks += std::exchange(is_block_counted_, true) ? 0U : 1U;
}

inline RecordChecker::EditionState& RecordChecker::state_of(const Edition& edition) {
    EditionState*& last = last_states_[number_of(edition.category())];
    if (last == nullptr || &last->meter.edition() != &edition) [[unlikely]] {
        last = &find_state(edition);
    }
    return *last;
}

RecordChecker::EditionState& RecordChecker::find_state(const Edition& edition) {
    for (EditionState& state : states_) {
        if (&state.meter.edition() == &edition) {
            return state;
        }
    }
    std::uint64_t requested = 0;
    for (std::size_t index = 0; index < edition.requirements().size(); ++index) {
        requested |= profile_.asks_for(*edition.requirements()[index]) ? bit_at(index) : 0;
    }
    return states_.emplace_back(
        EditionState{CoverageMeter(edition), FastPath(edition), requested,
                     selection_.admits(edition.category()) && profile_.allows(edition.category())});
}

void add_coverage(CheckResult& result, const std::deque<RecordChecker>& record_checkers) {
    std::vector<const CoverageMeter*> meters;
    for (const RecordChecker& record_checker : record_checkers) {
        std::ranges::copy(record_checker.coverage(), std::back_inserter(meters));
    }
    std::ranges::sort(meters, {}, [](const CoverageMeter* meter) {
        const Definition& definition = meter->edition().definition();
        return std::tuple(definition.category, definition.version, definition.expansion);
    });
    CheckResult part;
    for (const CoverageMeter* meter : meters) {
        if (!meter->is_empty()) {
            part.coverage.push_back(meter->result());
        }
    }
    // The requirements come in the order of their editions, whichever were broken first.
    std::vector<RequirementUse> broken = std::exchange(result.requirements, {});
    std::set<const Edition*> listed;
    for (const CoverageMeter* meter : meters) {
        if (!listed.insert(&meter->edition()).second) {
            continue;
        }
        for (const RecordChecker& record_checker : record_checkers) {
            std::ranges::move(record_checker.requirements()[&meter->edition()],
                              std::back_inserter(part.requirements));
        }
    }
    std::ranges::move(broken, std::back_inserter(part.requirements));
    merge_into(result, part);
    // A requirement also applied to what broke it and could not be walked.
    for (RequirementUse& use : result.requirements) {
        use.applied = std::max(use.applied, use.broken);
    }
}

}  // namespace northmark::check_detail
