#include "harness/generate/detail/valid_records.hpp"

#include <algorithm>
#include <map>

#include "northmark/codec/check.hpp"
#include "northmark/codec/extents.hpp"

namespace northmark::generate_detail {
namespace {

bool holds_choice(const Field& field) {
    return field.shape == Shape::choice || std::ranges::any_of(field.parts, holds_choice);
}

bool lies_within(const Field* field, const Field& outer) {
    while (field != nullptr && field != &outer) {
        field = field->parent;
    }
    return field != nullptr;
}

bool is_in_uap(const UapTable& uap, const Field& field) {
    return (uap.items & bit_at(field.item)) != 0;
}

void collect_fields(std::span<const Field> fields, std::vector<const Field*>& all) {
    for (const Field& field : fields) {
        all.push_back(&field);
        collect_fields(field.parts, all);
    }
}

}  // namespace

const Field* message_type_of(const Edition& edition) {
    const auto fields = edition.fields_with(Role::message_type);
    return fields.empty() ? nullptr : fields.front();
}

std::vector<std::uint64_t> message_types_of(const Edition& edition) {
    constexpr std::size_t most_types = 256;
    const Field* field = message_type_of(edition);
    std::vector<Code> codes = field == nullptr ? std::vector<Code>() : field->structure->codes;
    std::ranges::stable_partition(
        codes, [](const Code& code) { return code.kind == MessageKind::target_report; });
    std::vector<std::uint64_t> types;
    for (const Code& code : codes) {
        for (std::uint64_t raw = code.first; raw <= code.last && types.size() < most_types; ++raw) {
            types.push_back(raw);
        }
    }
    return types;
}

std::vector<const Field*> fields_of_items(const Edition& edition) {
    std::vector<const Field*> all;
    collect_fields(edition.items(), all);
    return all;
}

Record record_in(const Edition& edition, const Buffer& block) {
    RecordReader reader(edition, Block{block});
    const Record* record = reader.next();
    if (record == nullptr) {
        throw std::logic_error("a generated record cannot be walked");
    }
    return *record;
}

std::vector<Fault> faults_in(const Edition& edition, const Buffer& payload) {
    std::vector<Fault> faults;
    BlockReader blocks(payload);
    while (const auto block = blocks.next()) {
        if (block->category() == edition.category()) {
            check_block(edition, *block, faults);
            if (!edition.presence_tables().on_request.empty()) {
                for_each_record(edition, *block, [&](const Record& record) {
                    check_on_request(record, UINT64_MAX, faults);
                });
            }
        } else {
            faults.push_back(unknown_category(*block));
        }
    }
    if (const auto fault = blocks.fault()) {
        faults.push_back(*fault);
    }
    return faults;
}

ValidRecords::ValidRecords(const Edition& edition, std::uint64_t seed)
    : edition_(edition), builder_(edition), random_(seed), types_(message_types_of(edition)) {}

std::optional<Buffer> ValidRecords::make(const RecordWish& wish) {
    constexpr std::size_t rounds = 6;
    const std::size_t types = wish.message_type ? 1 : std::max<std::size_t>(types_.size(), 1);
    for (std::size_t number = 0; number < rounds * types * edition_.uap_tables().size(); ++number) {
        if (auto block = attempt(wish, number)) {
            ++serial_;
            return from_suitable_source(*block);
        }
    }
    return std::nullopt;
}

Buffer ValidRecords::from_suitable_source(const Buffer& block) {
    const auto sic = edition_.fields_with(Role::sic);
    const auto rules = edition_.stream_rules();
    if (rules.empty() || sic.empty() || !record_in(edition_, block).has(*sic.front())) {
        return block;
    }
    const std::uint16_t holding = outcomes_of(record_in(edition_, block)).stream_holding;
    std::uint64_t code = 0;
    for (std::size_t index = 0; index < rules.size(); ++index) {
        const PresenceRule& rule = *rules[index].rule;
        if ((holding & bit_at(index)) != 0 && !rule.is_per_track &&
            rule.kind != PresenceRule::Kind::per_turn) {
            const bool must_not_repeat =
                rule.kind == PresenceRule::Kind::once || rule.kind == PresenceRule::Kind::first;
            code = must_not_repeat ? 30 + ++lone_sources_ % 60 : code + bit_at(index);
        }
    }
    Buffer changed = block;
    return overwrite(changed, record_in(edition_, block).get(*sic.front()).value(),
                     (9 + code) % 100)
               ? changed
               : block;
}

Steering ValidRecords::steering(const RecordWish& wish) {
    return {builder_, random_, [this, &wish](const Field& unit) { fill(unit, wish); }};
}

std::optional<Buffer> ValidRecords::adapt(const Buffer& block, const RuleWish& wish) {
    const PresenceRule& rule = *wish.rule->rule;
    const Record base = record_in(edition_, block);
    const auto time = base.get(Role::time);
    const RecordWish kept{
        .uap = &base.uap_table(),
        .time_of_day = std::chrono::round<Duration>(Seconds{time ? time->number() : 0})};
    builder_.assign(base);
    Steering steerer = steering(kept);
    for (int round = 0; round < 24; ++round) {
        for (const Condition& condition : rule.when) {
            steerer.steer(condition, true);
        }
        if (rule.has_expression() &&
            (rule.is_across_records() || rule.kind == PresenceRule::Kind::check || !wish.holds)) {
            steerer.steer(rule.expression, wish.holds);
        }
        Buffer changed;
        const std::size_t start = begin_block(changed, edition_.category());
        append(changed, wish.earlier);
        if (builder_.append_to(changed) || !end_block(changed, start)) {
            break;
        }
        std::vector<Fault> faults = faults_in(edition_, changed);
        const bool is_meant_to_break = !wish.holds && !rule.is_across_records();
        const std::size_t breaches =
            is_meant_to_break
                ? std::erase_if(faults, [&](const Fault& fault) { return fault.presence == &rule; })
                : 0;
        if (is_meant_to_break && breaches == 0) {
            break_rule(*wish.rule);
        } else if (!faults.empty()) {
            if (!fix(faults.front(), kept)) {
                break;
            }
        } else if (breaches <= 1 && std::ranges::all_of(rule.when, [&](const Condition& when) {
                       return steerer.holds(when);
                   })) {
            return changed;
        }
    }
    return std::nullopt;
}

/// For the kinds without an expression.
void ValidRecords::break_rule(const CompiledPresence& rule) {
    using Kind = PresenceRule::Kind;
    const Kind kind = rule.rule->kind;
    if (rule.fields.empty()) {
        return;
    }
    const Field& field = *rule.fields[random_() % rule.fields.size()];
    const Field& unit = *field.unit;
    if (kind == Kind::required) {
        builder_.remove(field);
    } else if (kind == Kind::required_any || kind == Kind::together) {
        for (const Field* one : rule.fields) {
            builder_.remove(*one);
        }
    } else if (kind == Kind::forbidden) {
        add(builder_, unit);
    } else if (kind == Kind::one_subfield) {
        for (const Field& part : unit.parts) {
            if (part.shape != Shape::spare) {
                add(builder_, part);
            }
        }
    } else if (kind == Kind::nonzero) {
        builder_.remove(unit).add(unit.stride == 0 ? unit : unit.parts.front());
    } else if (unit.part_ends.size() > 1) {
        const auto in_second_part = std::ranges::find_if(unit.parts, [&](const Field& part) {
            return !part.name.empty() && part.end_octet > unit.part_ends.front();
        });
        builder_.remove(unit).add(
            &field == &unit && in_second_part != unit.parts.end() ? *in_second_part : field);
    }
}

/// Makes the rule hold, or else not apply.
bool ValidRecords::fix_by_steering(const Fault& fault, const RecordWish& wish) {
    const PresenceRule& rule = *fault.presence;
    Steering steerer = steering(wish);
    if (rule.has_expression() && (rule.when.empty() || random_() % 4 != 0)) {
        const std::size_t repetitions = steerer.repetitions_in(rule.expression);
        if (rule.kind == PresenceRule::Kind::check_any) {
            steerer.steer(rule.expression, true, repetitions);
        }
        for (std::size_t repetition = 0;
             repetition < repetitions && rule.kind == PresenceRule::Kind::check; ++repetition) {
            steerer.steer(rule.expression, true, repetition);
        }
    } else if (!rule.when.empty()) {
        steerer.steer(rule.when[random_() % rule.when.size()], false);
    } else {
        return false;
    }
    if (wish.focus != nullptr) {
        steerer.bring_in(*wish.focus);
        impose(wish);
    }
    return true;
}

void ValidRecords::add(RecordBuilder& record, const Field& unit) {
    std::vector<Assignment> assignments;
    fill_randomly(record, unit, random_,
                  {.values = RandomOptions::Values::highest, .density = 0, .most_repetitions = 1},
                  assignments);
}

/// Attempts go through the UAPs and the message types that the wish leaves open.
std::optional<Buffer> ValidRecords::attempt(const RecordWish& wish, std::size_t number) {
    const auto uaps = edition_.uap_tables();
    RecordWish settled = wish;
    if (settled.uap == nullptr) {
        settled.uap = &uaps[number % uaps.size()];
    }
    if (!settled.message_type && !types_.empty()) {
        settled.message_type = types_[number / uaps.size() % types_.size()];
    }
    const bool type_picks_uap =
        settled.message_type && message_type_of(edition_) == edition_.uap_selector();
    if ((type_picks_uap && edition_.uap_table_for(*settled.message_type) != settled.uap) ||
        (wish.focus != nullptr && !is_in_uap(*settled.uap, *wish.focus))) {
        return std::nullopt;
    }
    draft(settled);
    std::map<std::pair<const PresenceRule*, const Field*>, int> tries;
    for (std::size_t fixed = 0; fixed < 2 * most_items; ++fixed) {
        Buffer block;
        if (builder_.append_block_to(block)) {
            if (!shed_explicit_items(settled)) {
                break;
            }
            continue;
        }
        const std::vector<Fault> faults = faults_in(edition_, block);
        if (faults.empty()) {
            return block;
        }
        if (++tries[{faults.front().presence, faults.front().field}] > 4 ||
            !fix(faults.front(), settled)) {
            break;
        }
    }
    return std::nullopt;
}

void ValidRecords::draft(const RecordWish& wish) {
    builder_.clear();
    std::uint64_t items = wish.is_full ? wish.uap->items : 0;
    for (const Role role : {Role::sac, Role::time, Role::message_type}) {
        if (const auto fields = edition_.fields_with(role); !fields.empty()) {
            items |= bit_at(fields.front()->item);
        }
    }
    if (const Field* selector = edition_.uap_selector()) {
        items |= bit_at(selector->item);
    }
    items &= wish.uap->items;
    if (items == 0 && wish.focus == nullptr) {
        items = bit_at(static_cast<std::size_t>(std::countr_zero(wish.uap->items)));
    }
    // Selectors come before what depends on them.
    for (const bool with_choices : {false, true}) {
        for (const Field& item : edition_.items()) {
            if ((items & bit_at(item.item)) != 0 && holds_choice(item) == with_choices) {
                fill(item, wish);
            }
        }
    }
    if (wish.focus != nullptr) {
        fill(*wish.focus->unit, wish);
        impose(wish);
    }
}

void ValidRecords::fill(const Field& unit, const RecordWish& wish) {
    const bool is_whole =
        wish.is_full || (unit.shape == Shape::extended && lies_within(wish.focus, unit));
    std::vector<Assignment> assignments;
    fill_randomly(builder_, unit, random_, {.values = wish.values, .density = is_whole ? 1.0 : 0.0},
                  assignments);
    for (const Assignment& assignment : assignments) {
        settle(assignment, wish);
    }
}

/// Replaces a random value that would steer the record, or break a stream rule.
void ValidRecords::settle(const Assignment& assignment, const RecordWish& wish) {
    const Field& field = *assignment.field;
    const Role role = field.structure->role;
    std::optional<std::uint64_t> raw;
    if (&field == message_type_of(edition_) && wish.message_type) {
        raw = wish.message_type;
    } else if (&field == edition_.uap_selector() && !wish.uap->uap->selected_by.empty()) {
        raw = wish.uap->uap->selected_by.front();
    } else if (role == Role::sac || role == Role::sic) {
        raw = field.structure->fixed.value_or(role == Role::sic ? 9 : 0);
    } else if (role == Role::time && wish.values != RandomOptions::Values::highest) {
        raw = static_cast<std::uint64_t>(Seconds(wish.time_of_day).count() / field.number_of(1));
    } else if (role == Role::track_number || role == Role::address) {
        raw = serial_;
    } else if (role == Role::transmitter_id || role == Role::receiver_id) {
        raw = serial_ * RandomOptions().most_repetitions + assignment.repetition;
    } else if (role == Role::paired_transmitter || role == Role::paired_receiver) {
        raw = serial_ * RandomOptions().most_repetitions;
        const Role listed =
            role == Role::paired_receiver ? Role::receiver_id : Role::transmitter_id;
        for (const Field* id : edition_.fields_with(listed)) {
            builder_.set_raw(*id, *raw & low_bits(id->bits));
        }
    } else if (role == Role::report_period && wish.values == RandomOptions::Values::legal) {
        raw = field.raw_of(field.allowed.highest);
    }
    if (raw && field.bits <= word_bits) {
        builder_.set_raw(field, *raw & low_bits(field.bits), assignment.repetition);
    }
}

/// Steers the choices around the focus to it, and gives it its value.
void ValidRecords::impose(const RecordWish& wish) {
    for (const Field* inner = wish.focus; inner->parent != nullptr; inner = inner->parent) {
        const std::vector<std::uint64_t>& when = inner->structure->when;
        for (std::size_t index = 0; index < when.size(); ++index) {
            builder_.set_raw(*inner->parent->selectors[index], when[index]);
        }
    }
    if (wish.focus_raw) {
        builder_.set_raw(*wish.focus, *wish.focus_raw);
    }
}

bool ValidRecords::fix(const Fault& fault, const RecordWish& wish) {
    if (fault.presence == nullptr || builder_.error()) {
        return false;
    }
    using Kind = PresenceRule::Kind;
    const Field& unit = *fault.field->unit;
    if (fault.presence->has_expression()) {
        return fix_by_steering(fault, wish);
    }
    if (fault.presence->kind == Kind::one_subfield) {
        const Field* kept = nullptr;
        for (const Field& part : unit.parts) {
            const bool is_better = kept == nullptr || lies_within(wish.focus, part);
            kept = part.shape != Shape::spare && is_better ? &part : kept;
        }
        builder_.remove(unit);
        fill(*kept, wish);
    } else if (fault.rule == Rule::presence_forbidden || fault.rule == Rule::presence_needless) {
        if (lies_within(wish.focus, unit)) {
            const bool depends_on_type =
                !fault.presence->when.empty() &&
                edition_.find(fault.presence->when.back().path) == message_type_of(edition_);
            return fault.rule == Rule::presence_forbidden &&
                   !(depends_on_type && wish.message_type) && fix_by_steering(fault, wish);
        }
        builder_.remove(unit);
        return true;
    } else {
        const bool has_options = fault.presence->kind != Kind::required;
        const std::vector<std::string>& names = fault.presence->items;
        const Field* needed =
            has_options ? edition_.find(names[random_() % names.size()]) : fault.field;
        if (needed == nullptr || !is_in_uap(*wish.uap, *needed)) {
            return false;
        }
        fill(*needed->unit, wish);
        builder_.add(*needed);
    }
    if (wish.focus != nullptr) {
        impose(wish);
    }
    return true;
}

/// An expansion field with all its subfields may not fit its length octet.
bool ValidRecords::shed_explicit_items(const RecordWish& wish) {
    if (!wish.is_full || builder_.error()) {
        return false;
    }
    for (const Field& item : edition_.items()) {
        if (item.shape == Shape::explicit_length && !item.parts.empty()) {
            builder_.remove(item);
        }
    }
    return true;
}

}  // namespace northmark::generate_detail
