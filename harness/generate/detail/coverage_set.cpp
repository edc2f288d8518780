#include "harness/generate/detail/coverage_set.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "harness/generate/detail/valid_records.hpp"
#include "northmark/codec/extents.hpp"

namespace northmark::generate_detail {
namespace {

/// Something that a record of the set must show.
struct CoverageGoal {
    const Field* field = nullptr;
    std::optional<std::uint64_t> raw;
    const UapTable* uap = nullptr;
    bool is_met = false;
    bool may_be_ruled_out = false;

    [[nodiscard]] bool is_met_by(const Record& record) const {
        if (uap != nullptr && uap != &record.uap_table()) {
            return false;
        }
        if (!raw) {
            return record.has(*field);
        }
        const auto value = record.get(*field);
        return value && &value->field() == field && value->raw() == *raw;
    }
};

bool has_two_ends(const Field& field) {
    const Role role = field.structure->role;
    const bool is_number = field.content == Content::integer || field.content == Content::quantity;
    const bool is_limited = field.structure->minimum || field.structure->maximum;
    return field.shape == Shape::element && field.bits <= word_bits && !field.structure->fixed &&
           (is_limited || (is_number && role != Role::track_number));
}

/// The last alternative of a choice may be one that no value of its selectors picks.
bool is_in_fallback(const Field& field) {
    for (const Field* inner = &field; inner->parent != nullptr; inner = inner->parent) {
        if (inner->parent->shape == Shape::choice && inner->structure->when.empty()) {
            return true;
        }
    }
    return false;
}

/// A rule may forbid the ends of a field's range. The ends that it names are then the goals.
void narrow_by_rules(const Edition& edition, std::vector<CoverageGoal>& goals) {
    for (const CompiledPresence& rule : edition.presence_tables().rules) {
        const bool forbids_zero = rule.rule->kind == PresenceRule::Kind::nonzero ||
                                  rule.rule->kind == PresenceRule::Kind::trimmed;
        for (const Field* field : forbids_zero ? rule.fields : rule.expression.fields) {
            for (CoverageGoal& goal : goals) {
                goal.may_be_ruled_out =
                    goal.may_be_ruled_out || (goal.raw && goal.field->unit == field->unit);
            }
        }
        for_each_term(rule.rule->expression, [&](const RuleExpression& term) {
            if (term.operands.empty() ||
                term.operands.front().kind != RuleExpression::Kind::value) {
                return;
            }
            const Field& field = *rule.expression.fields[term.operands.front().slot];
            for (const RuleExpression& bound : term.operands) {
                const auto raw = bound.kind == RuleExpression::Kind::number && has_two_ends(field)
                                     ? field.to_raw(bound.number)
                                     : std::nullopt;
                if (raw) {
                    goals.push_back({.field = &field, .raw = raw, .may_be_ruled_out = true});
                }
            }
        });
    }
}

std::vector<CoverageGoal> goals_of(const Edition& edition) {
    std::vector<CoverageGoal> goals;
    for (const std::uint64_t type : message_types_of(edition)) {
        goals.push_back({message_type_of(edition), type});
    }
    std::uint64_t items_in_use = 0;
    for (const UapTable& uap : edition.uap_tables()) {
        items_in_use |= uap.items;
        for (const Field& item : edition.items()) {
            if ((uap.items & bit_at(item.item)) != 0) {
                goals.push_back({.field = &item, .uap = &uap});
            }
        }
    }
    for (const Field* field : fields_of_items(edition)) {
        if ((items_in_use & bit_at(field->item)) == 0) {
            continue;
        }
        if (has_two_ends(*field)) {
            goals.push_back({field, field->raw_of(field->allowed.lowest)});
            goals.push_back({field, field->raw_of(field->allowed.highest)});
        } else if (field->parent != nullptr && !field->name.empty() && field->choice == nullptr) {
            goals.push_back({field});
        }
    }
    narrow_by_rules(edition, goals);
    return goals;
}

class CoverageSearch {
public:
    CoverageSearch(const Edition& edition, std::uint64_t seed)
        : edition_(edition), records_(edition, seed), goals_(goals_of(edition)) {}

    CoverageSet run() {
        for (const UapTable& uap : edition_.uap_tables()) {
            add_full_records(uap);
            add_random_field_sequence(uap);
        }
        for (const CoverageGoal& goal : goals_) {
            pursue(goal);
        }
        return std::move(set_);
    }

private:
    void add_full_records(const UapTable& uap) {
        using Values = RandomOptions::Values;
        const std::vector<std::uint64_t> types = message_types_of(edition_);
        for (std::size_t index = 0; index < std::max<std::size_t>(types.size(), 1); ++index) {
            RecordWish wish{.uap = &uap, .is_full = true};
            if (!types.empty()) {
                wish.message_type = types[index];
            }
            const std::size_t before = set_.blocks.size();
            for (const Values values : {Values::highest, Values::lowest}) {
                wish.values = values;
                keep_if_new(records_.make(wish));
            }
            // Ends alone would not show a decoder that takes one field for its neighbour.
            wish.values = Values::legal;
            for (std::size_t more = set_.blocks.size() - before; more > 0; --more) {
                keep(records_.make(wish));
            }
        }
    }

    void add_random_field_sequence(const UapTable& uap) {
        if ((uap.items & bit_at(rfs_item)) == 0) {
            return;
        }
        const auto block = records_.make({.uap = &uap, .is_full = true});
        for (auto item = edition_.items().rbegin(); block && item != edition_.items().rend();
             ++item) {
            const Record record = record_in(edition_, *block);
            RecordBuilder builder(edition_);
            Buffer moved;
            if (record.has(*item) &&
                !builder.assign(record).move_to_rfs(*item).append_block_to(moved) &&
                faults_in(edition_, moved).empty()) {
                keep(moved);
                return;
            }
        }
        set_.unreached.emplace_back("RFS");
    }

    void pursue(const CoverageGoal& goal) {
        constexpr int tries = 4;
        RecordWish wish{.uap = goal.uap, .focus = goal.field, .focus_raw = goal.raw};
        if (goal.field == message_type_of(edition_)) {
            wish.message_type = goal.raw;
        }
        for (int tried = 0; tried < (goal.may_be_ruled_out ? 1 : tries) && !goal.is_met; ++tried) {
            keep_if_new(records_.make(wish));
        }
        if (!goal.is_met && !goal.may_be_ruled_out && !is_in_fallback(*goal.field)) {
            const Field& field = *goal.field;
            set_.unreached.push_back(
                goal.raw
                    ? fmt::format("{} = {}", field.path, field.number_of(field.count_of(*goal.raw)))
                    : field.path);
        }
    }

    /// Whether the block meets a goal that no other has.
    bool tick_off(const Buffer& block) {
        const Record record = record_in(edition_, block);
        bool is_new = false;
        for (CoverageGoal& goal : goals_) {
            if (!goal.is_met && goal.is_met_by(record)) {
                goal.is_met = true;
                is_new = true;
            }
        }
        return is_new;
    }

    void keep_if_new(const std::optional<Buffer>& block) {
        if (block && tick_off(*block)) {
            set_.blocks.push_back(*block);
        }
    }

    void keep(const std::optional<Buffer>& block) {
        if (block && std::ranges::find(set_.blocks, *block) == set_.blocks.end()) {
            tick_off(*block);
            set_.blocks.push_back(*block);
        }
    }

    const Edition& edition_;
    ValidRecords records_;
    std::vector<CoverageGoal> goals_;
    CoverageSet set_;
};

}  // namespace

CoverageSet coverage_set(const Edition& edition, std::uint64_t seed) {
    return CoverageSearch(edition, seed).run();
}

}  // namespace northmark::generate_detail
