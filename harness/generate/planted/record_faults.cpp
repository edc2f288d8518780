#include "harness/generate/planted/record_faults.hpp"

#include <cmath>
#include <functional>
#include <set>

#include "harness/check/stream_rules/stream_rule.hpp"
#include "harness/generate/planted/damage.hpp"
#include "harness/records/tolerance.hpp"
#include "harness/support/error.hpp"

namespace northmark::generate_detail {
namespace {

class FaultPlanter {
public:
    FaultPlanter(const Edition& edition, const RecordFaultOptions& options)
        : edition_(edition), options_(options), records_(edition, options.seed) {}

    PreparedPackets run() {
        // Whoever reads the packets should know them for ASTERIX before the first fault.
        constexpr int opening_packets = 8;
        for (int sent = 0; sent < opening_packets; ++sent) {
            add_valid();
        }
        plant({}, [this](const Buffer& block) {
            const Buffer second =
                records_.make({.time_of_day = time_of_day(options_.start - step)}).value_or(block);
            return damage_framing(edition_, block, second, options_.unknown_category);
        });
        for (const Field* field : fields_of_items(edition_)) {
            if (can_damage(*field)) {
                plant({.focus = field},
                      [&](const Buffer& block) { return damage_field(edition_, block, *field); });
            }
        }
        for (const CompiledPresence& rule : edition_.presence_tables().rules) {
            plant_presence(rule);
        }
        for (const auto* rules :
             {&edition_.presence_tables().rules, &edition_.presence_tables().on_request}) {
            for (const CompiledPresence& rule : *rules) {
                if (rule.rule->has_expression() ||
                    (rule.requirement != nullptr && !broken_.contains(rule.requirement))) {
                    plant_by_steering(rule);
                }
            }
        }
        for (std::size_t index = 0; index < edition_.stream_rules().size(); ++index) {
            plant_across_records(index);
        }
        return fault_count_ == 0 ? PreparedPackets() : std::move(packets_);
    }

private:
    using Damage = std::function<DamagedBlocks(const Buffer&)>;

    /// One unit of the time of day, so that no two records are alike.
    static constexpr Duration step = Duration(std::chrono::seconds(1)) / 128;
    static constexpr std::size_t most_for_a_rule = 32;
    static constexpr int most_tries = 24;

    [[nodiscard]] CaptureTime now() const {
        return options_.start + step * static_cast<std::int64_t>(packets_.size());
    }

    void add_valid() {
        const auto block = records_.make({.time_of_day = time_of_day(now())});
        if (!block) {
            throw Error("the rules of " + to_string(edition_) +
                        " allow no record that could be found");
        }
        packets_.push_back({now(), *block});
    }

    /// Each fault goes into a record of its own, so the same damage is done anew for each.
    void plant(RecordWish wish, const Damage& damage) {
        for (std::size_t index = 0;; ++index) {
            wish.time_of_day = time_of_day(now());
            const auto block = records_.make(wish);
            const DamagedBlocks damaged = block ? damage(*block) : DamagedBlocks();
            while (index < damaged.size() && !accept(damaged[index], *block)) {
                ++index;
            }
            if (index + 1 >= damaged.size()) {
                return;
            }
        }
    }

    /// Tries records in which the rule's conditions hold, one condition at a time.
    void plant_presence(const CompiledPresence& rule) {
        std::vector<RecordWish> wishes{{.uap = rule.uap}};
        for (const CompiledCondition& when : rule.conditions) {
            RecordWish wish{.uap = rule.uap, .focus = when.field};
            if (!when.condition->negated && !when.condition->values.empty()) {
                wish.focus_raw = when.condition->values.front();
            }
            if (when.field == message_type_of(edition_)) {
                wish.message_type = wish.focus_raw;
            }
            wishes.push_back(wish);
        }
        for (const Field* field : rule.fields) {
            for (const RecordWish& wish : wishes) {
                plant(wish, [&](const Buffer& block) {
                    return damage_presence(edition_, block, *field->unit, records_);
                });
            }
        }
    }

    /// A valid record under a UAP that has the rule's items.
    std::optional<Buffer> record_under_uap_of(const CompiledPresence& rule) {
        const auto uaps = edition_.uap_tables();
        const auto fitting = std::ranges::find_if(uaps, [&](const auto& uap) {
            const auto has = [&](const Field* field) {
                return (uap.items & bit_at(field->item)) != 0;
            };
            return std::ranges::all_of(rule.fields, has) &&
                   std::ranges::all_of(rule.expression.fields, has);
        });
        const auto* uap = rule.uap != nullptr || fitting == uaps.end() ? rule.uap : &*fitting;
        return records_.make({.uap = uap, .time_of_day = time_of_day(now())});
    }

    /// A valid record that the rule applies to.
    std::optional<Buffer> record_for(const CompiledPresence& rule, bool holds) {
        const auto block = record_under_uap_of(rule);
        return block ? records_.adapt(*block, {&rule, holds}) : std::nullopt;
    }

    void plant_by_steering(const CompiledPresence& rule) {
        for (int tries = 0; tries < most_tries; ++tries) {
            // Some rules can be broken alone only by a later record of a block.
            const bool needs_earlier = tries >= most_tries / 2;
            const auto twin = tries % 2 == 0 ? record_for(rule, true) : record_under_uap_of(rule);
            const Bytes earlier =
                twin && needs_earlier ? Bytes(*twin).subspan(block_header_size) : Bytes{};
            const auto broken =
                twin ? records_.adapt(*twin, {&rule, false, earlier}) : std::nullopt;
            if (broken) {
                const std::string what = rule.requirement != nullptr
                                             ? "against: " + rule.requirement->text
                                             : "a rule is broken";
                accept({*broken, what}, records_.from_suitable_source(*twin));
                return;
            }
        }
    }

    /// The record as the one that a source of its own sends now.
    [[nodiscard]] Buffer sent_now(const Buffer& block, std::size_t rule) const {
        const Record record = record_in(edition_, block);
        RecordBuilder builder(edition_);
        builder.assign(record);
        if (const auto sic = record.get(Role::sic)) {
            builder.set_raw(sic->field(), (200 + rule) & low_bits(sic->field().bits));
        }
        if (const auto time = record.get(Role::time)) {
            builder.set(time->field(),
                        std::fmod(seconds_of_day(now()), wrap_period_of(time->field())));
        }
        Buffer changed;
        return builder.append_block_to(changed) ? block : changed;
    }

    /// Two records of one track, of which the second does not keep to the first.
    void plant_across_records(std::size_t index) {
        using Kind = PresenceRule::Kind;
        const CompiledPresence& rule = edition_.stream_rules()[index];
        const Kind kind = rule.rule->kind;
        const std::string_view id = info(StreamRule::continuity).id;
        if (kind == Kind::per_turn || !options_.is_wanted(id, rule.requirement)) {
            return;
        }
        const bool first_holds = kind != Kind::first;
        const bool breach_holds = kind == Kind::first || kind == Kind::once;
        for (int tries = 0; tries < most_tries; ++tries) {
            const auto first = record_for(rule, first_holds);
            const auto breach =
                first ? records_.adapt(*first, {&rule, breach_holds}) : std::nullopt;
            const auto twin =
                breach ? records_.adapt(*first, {&rule, !breach_holds}) : std::nullopt;
            if (!twin || !differ_in_one_rule(*first, *breach, index, first_holds, breach_holds) ||
                !differ_in_one_rule(*first, *twin, index, first_holds, !breach_holds)) {
                continue;
            }
            packets_.push_back({now(), sent_now(*first, index)});
            packets_.push_back({now(), sent_now(options_.without_faults ? *twin : *breach, index)});
            if (!options_.without_faults) {
                packets_.back().label =
                    FaultLabel{.rule = std::string(id),
                               .category = edition_.category(),
                               .path = rule.expression.fields.front()->path,
                               .what = "a record does not keep to the one before",
                               .requirement = rule.rule->requirement};
            }
            ++fault_count_;
            add_valid();
            return;
        }
    }

    [[nodiscard]] bool differ_in_one_rule(const Buffer& first, const Buffer& second,
                                          std::size_t index, bool first_holds,
                                          bool second_holds) const {
        const Record before = record_in(edition_, first);
        const Record after = record_in(edition_, second);
        const auto goes_on = [](const Record& record) {
            const auto end = record.get(Role::track_end);
            return record.get(Role::time) && record.source() && (!end || end->raw() == 0);
        };
        const RuleOutcomes left = outcomes_of(before);
        const RuleOutcomes right = outcomes_of(after);
        const std::uint64_t bit = bit_at(index);
        return goes_on(before) && goes_on(after) &&
               (left.stream_applied & right.stream_applied & bit) != 0 &&
               ((left.stream_holding & bit) != 0) == first_holds &&
               ((right.stream_holding & bit) != 0) == second_holds &&
               ((left.stream_holding ^ right.stream_holding) & ~bit) == 0;
    }

    bool accept(const Damaged& damaged, const Buffer& valid) {
        const std::vector<Fault> faults = faults_in(edition_, damaged.payload);
        if (faults.size() != 1) {
            return false;
        }
        const Fault& fault = faults.front();
        const auto rule = static_cast<std::size_t>(fault.rule);
        const std::string path(fault.path());
        // The ways to break one presence rule at one path are all alike.
        const std::string way = fault.presence == nullptr ? damaged.what : "";
        const bool is_first_breach =
            fault.requirement != nullptr && !broken_.contains(fault.requirement);
        const bool is_new =
            planted_.emplace(fault.rule, path, way).second && counts_[rule] < most_for_a_rule;
        if (!options_.is_wanted(info(fault.rule).id, fault.requirement) ||
            !(is_new || is_first_breach)) {
            return false;
        }
        broken_.insert(fault.requirement);
        ++counts_[rule];
        ++fault_count_;
        if (options_.without_faults) {
            packets_.push_back({now(), valid});
        } else {
            packets_.push_back(
                {.time = now(),
                 .payload = fault.presence != nullptr
                                ? records_.from_suitable_source(damaged.payload)
                                : damaged.payload,
                 .label = FaultLabel{
                     .rule = std::string(info(fault.rule).id),
                     .category = Category(damaged.payload.front()),
                     .path = path,
                     .what = damaged.what,
                     .requirement = fault.requirement != nullptr ? fault.requirement->id : "",
                     .is_on_request = fault.presence != nullptr && fault.presence->is_on_request}});
        }
        add_valid();
        return true;
    }

    const Edition& edition_;
    const RecordFaultOptions& options_;
    ValidRecords records_;
    PreparedPackets packets_;
    std::set<std::tuple<Rule, std::string, std::string>> planted_;
    std::array<std::size_t, rule_count> counts_{};
    std::set<const Requirement*> broken_;
    std::size_t fault_count_ = 0;
};

}  // namespace

PreparedPackets record_faults(const Edition& edition, const RecordFaultOptions& options) {
    return FaultPlanter(edition, options).run();
}

}  // namespace northmark::generate_detail
