#include "harness/check/profile/profile_checker.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

namespace northmark {
namespace {

/// At the item or subfield that holds the field, or at the FSPEC when that is absent.
ProfileFault fault_at_unit(ProfileRule rule, const Record& record, const Field* field) {
    const Bytes unit = field == nullptr ? Bytes{} : record.octets(*field);
    const Bytes marked = unit.empty() ? record.fspec() : unit;
    const auto place = static_cast<std::uint64_t>(marked.data() - record.block().octets.data());
    return {.rule = rule,
            .offset = record.block().offset + place,
            .size = static_cast<std::uint32_t>(marked.size()),
            .field = field};
}

ProfileFault fault_at_value(const Record& record, const Value& value) {
    const std::size_t first = value.bit() / 8;
    const std::size_t end = (value.bit() + value.field().bits + 7) / 8;
    return {.rule = ProfileRule::range,
            .offset = record.block().offset + first,
            .size = static_cast<std::uint32_t>(end - first),
            .field = &value.field(),
            .found = value.number()};
}

ProfileFault forbidden_source(const Record& record, Source source) {
    const auto sac = record.get(Role::sac);
    ProfileFault fault =
        fault_at_unit(ProfileRule::source, record, sac ? sac->field().unit : nullptr);
    fault.field = record.edition().fields_with(Role::sac).front()->unit;
    fault.source = source;
    return fault;
}

bool is_within_limits(const FieldConstraint& constraint, double number) {
    return number >= constraint.minimum.value_or(number) &&
           number <= constraint.maximum.value_or(number) &&
           (constraint.values.empty() || std::ranges::count(constraint.values, number) != 0);
}

std::string limits_text(const FieldConstraint& constraint, const std::string& unit) {
    if (!constraint.values.empty()) {
        return fmt::format("{}{}", fmt::join(constraint.values, " or "), unit);
    }
    if (constraint.minimum && constraint.maximum) {
        return fmt::format("{} to {}{}", *constraint.minimum, *constraint.maximum, unit);
    }
    return constraint.minimum ? fmt::format("at least {}{}", *constraint.minimum, unit)
                              : fmt::format("at most {}{}", *constraint.maximum, unit);
}

Explanation explain_constraint(const ProfileFault& fault) {
    const std::optional<Expression>& where = fault.site_rule->where;
    const std::string grounds =
        fmt::format("{} ({})", where ? " where " + where->text() : "", fault.constraint->place);
    if (fault.rule == ProfileRule::missing) {
        return {fault.field->path + grounds, "none"};
    }
    if (fault.rule == ProfileRule::forbidden) {
        return {"no " + fault.field->path + grounds, "one"};
    }
    const std::string& unit = fault.field->structure->unit;
    const std::string suffix = unit.empty() ? "" : ' ' + unit;
    return {limits_text(*fault.constraint, suffix) + grounds, format_number(fault.found) + suffix};
}

}  // namespace

Explanation explain(const ProfileFault& fault, const Profile& profile) {
    if (fault.rule == ProfileRule::source) {
        return {"one of the profile's sources", to_string(fault.source)};
    }
    if (fault.rule != ProfileRule::category) {
        return explain_constraint(fault);
    }
    std::string allowed;
    for (const Category category : profile.categories) {
        allowed += (allowed.empty() ? "" : " or ") + to_string(category);
    }
    return {allowed, to_string(static_cast<Category>(static_cast<std::uint8_t>(fault.found)))};
}

ProfileFault forbidden_category(const Block& block) {
    return {.rule = ProfileRule::category,
            .offset = block.offset,
            .found = static_cast<double>(number_of(block.category()))};
}

ProfileChecker::ProfileChecker(const Profile& profile) : profile_(&profile) {
    for (const SiteRule& site_rule : profile.site_rules) {
        for (const FieldConstraint& constraint : site_rule.constraints) {
            if (site_rules_.empty() || site_rules_.back().stated != &site_rule ||
                site_rules_.back().category != constraint.path.category()) {
                site_rules_.push_back({&site_rule, constraint.path.category(), site_rule.where});
            }
            site_rules_.back().constraints.push_back({&constraint, constraint.path});
        }
    }
    for (std::uint32_t number = 0; number < site_rules_.size(); ++number) {
        const std::vector<Source>& sources = site_rules_[number].stated->sources;
        if (sources.empty()) {
            rules_by_source_.emplace(std::nullopt, number);
        }
        for (const Source source : sources) {
            rules_by_source_.emplace(source, number);
        }
    }
    for (const Waiver& waiver : profile.waivers) {
        if (waiver.where) {
            waiver_conditions_.push_back(*waiver.where);
        }
    }
}

RuleIndex& ProfileChecker::index_for(const Edition& edition, std::optional<Source> source) {
    const auto [place, is_new] = indices_.try_emplace({&edition, source}, edition);
    if (is_new) {
        for (auto [entry, end] = rules_by_source_.equal_range(source); entry != end; ++entry) {
            if (site_rules_[entry->second].category == edition.category()) {
                place->second.add(entry->second, *site_rules_[entry->second].stated);
            }
        }
    }
    return place->second;
}

ProfileChecker::SenderRules ProfileChecker::rules_for(const Edition& edition,
                                                      std::optional<Source> source) {
    const Category category = edition.category();
    // A category that is not allowed has its own finding.
    return {
        .edition = &edition,
        .source = source,
        .is_source_allowed =
            !source || profile_->allows(category, *source) || !profile_->allows(category),
        .common = &index_for(edition, std::nullopt),
        .own = source && rules_by_source_.contains(source) ? &index_for(edition, source) : nullptr};
}

void ProfileChecker::add_fields(const Edition& edition, std::vector<const Field*>& fields) const {
    for (const OwnRule& site_rule : site_rules_) {
        if (site_rule.category != edition.category()) {
            continue;
        }
        if (site_rule.where) {
            site_rule.where->add_fields(edition, fields);
        }
        for (const OwnConstraint& constraint : site_rule.constraints) {
            fields.push_back(constraint.path.in(edition));
        }
    }
    for (const Expression& condition : waiver_conditions_) {
        condition.add_fields(edition, fields);
    }
}

template <typename AnyRecord>
bool ProfileChecker::add_breaches(const AnyRecord& record, const SiteRule& site_rule,
                                  const OwnConstraint& own) {
    const FieldConstraint& constraint = *own.stated;
    const Field* field = own.path.in(record.edition());
    const auto add = [&](ProfileRule rule, std::optional<Value> value = std::nullopt) {
        breaches_.push_back({rule, field, value, &site_rule, &constraint});
    };
    if (constraint.kind == FieldConstraint::Kind::required) {
        if (field == nullptr || !record.has(*field)) {
            add(ProfileRule::missing);
        }
        return true;
    }
    if (field == nullptr) {
        return false;
    }
    if (constraint.kind == FieldConstraint::Kind::forbidden) {
        if (record.has(*field)) {
            add(ProfileRule::forbidden);
        }
        return true;
    }
    std::size_t repetition = 0;
    for (; const auto value = record.get(*field, repetition); ++repetition) {
        if (!is_within_limits(constraint, value->number())) {
            add(ProfileRule::range, value);
        }
    }
    return repetition != 0;
}

template <typename AnyRecord>
void ProfileChecker::add_breaches(const AnyRecord& record) {
    const std::optional<Source> source = record.source();
    if (last_sender_.edition != &record.edition() || last_sender_.source != source) {
        last_sender_ = rules_for(record.edition(), source);
    }
    if (!last_sender_.is_source_allowed) {
        breaches_.push_back({ProfileRule::source});
    }
    last_sender_.common->find(record, numbers_);
    if (last_sender_.own != nullptr) {
        last_sender_.own->find(record, own_numbers_);
        numbers_.insert(numbers_.end(), own_numbers_.begin(), own_numbers_.end());
        std::ranges::sort(numbers_);
    }
    for (const std::uint32_t number : numbers_) {
        OwnRule& site_rule = site_rules_[number];
        if (site_rule.where && !site_rule.where->matches(record)) {
            continue;
        }
        for (OwnConstraint& constraint : site_rule.constraints) {
            if (add_breaches(record, *site_rule.stated, constraint) &&
                !std::exchange(constraint.has_applied, true)) {
                applied_.insert(constraint.stated);
            }
        }
    }
}

template <typename AnyRecord>
std::uint64_t ProfileChecker::conditions_met_by(const AnyRecord& record) const {
    std::uint64_t met = 0;
    for (std::size_t index = 0; index < waiver_conditions_.size(); ++index) {
        met |= waiver_conditions_[index].matches(record) ? bit_at(index) : 0;
    }
    return met;
}

void ProfileChecker::check(const Record& record, std::vector<ProfileFault>& faults) {
    breaches_.clear();
    add_breaches(record);
    for (const Breach& breach : breaches_) {
        if (breach.rule == ProfileRule::source) {
            faults.push_back(forbidden_source(record, *record.source()));
            continue;
        }
        ProfileFault& fault =
            faults.emplace_back(breach.value ? fault_at_value(record, *breach.value)
                                             : fault_at_unit(breach.rule, record, breach.field));
        fault.site_rule = breach.site_rule;
        fault.constraint = breach.constraint;
        if (breach.rule == ProfileRule::missing) {
            fault.field = &breach.constraint->path.newest();
        }
    }
}

[[gnu::flatten]] bool ProfileChecker::passes(const Block& block, const Edition& edition,
                                             std::vector<std::uint64_t>& conditions) {
    breaches_.clear();
    conditions.clear();
    const auto choose = [this](const Edition& of, std::vector<const Field*>& fields) {
        add_fields(of, fields);
    };
    const bool is_whole = rows_.for_each(block, edition, choose, [&](const auto& record) {
        add_breaches(record);
        if (has_conditional_waivers()) {
            conditions.push_back(conditions_met_by(record));
        }
    });
    return is_whole && breaches_.empty();
}

std::uint64_t ProfileChecker::waiver_conditions_met(const Record& record) const {
    return conditions_met_by(record);
}

bool ProfileChecker::has_applied(const FieldConstraint& constraint) const {
    return applied_.contains(&constraint);
}

}  // namespace northmark
