#include "harness/generate/detail/steering.hpp"

#include <algorithm>

#include "northmark/codec/record_reader.hpp"

namespace northmark::generate_detail {

namespace {

using Term = RuleExpression::Kind;

RuleExpression expression_of(const Condition& condition, const Edition& edition) {
    if (condition.expression) {
        return *condition.expression;
    }
    if (condition.values.empty()) {
        return {.kind = Term::presence, .text = condition.path};
    }
    const Field& field = edition.field(condition.path);
    RuleExpression among{.kind = Term::among,
                         .operands = {{.kind = Term::value, .text = condition.path}}};
    for (const std::uint64_t raw : condition.values) {
        among.operands.insert(among.operands.end(), 2,
                              {.number = field.number_of(field.count_of(raw))});
    }
    return among;
}

/// The pattern's first row, with the first character of each set, and without its repeats.
std::string sample_of(std::string_view pattern) {
    std::string text;
    for (std::size_t at = 0; at < pattern.size() && pattern[at] != '|'; ++at) {
        if (pattern[at] == '[') {
            text += pattern[at + 1];
            at = pattern.find(']', at);
        } else if (pattern[at] != '*') {
            text += pattern[at];
        }
    }
    return text;
}

}  // namespace

std::optional<Record> Steering::record() {
    block_.clear();
    if (builder_.append_block_to(block_)) {
        return std::nullopt;
    }
    RecordReader reader(builder_.edition(), Block{block_});
    const Record* read = reader.next();
    return read != nullptr ? std::optional(*read) : std::nullopt;
}

std::optional<double> Steering::value_of(const RuleExpression& expression, std::size_t repetition) {
    const auto now = record();
    return now ? evaluate(expression, *now, repetition) : std::nullopt;
}

bool Steering::is_as_wanted(const RuleExpression& expression, bool is_wanted,
                            std::size_t repetition) {
    return value_of(expression, repetition) == (is_wanted ? 1.0 : 0.0);
}

std::size_t Steering::repetitions_in(const RuleExpression& expression) {
    const auto now = record();
    std::size_t most = 1;
    for_each_term(expression, [&](const RuleExpression& term) {
        most = now && term.kind == Term::value
                   ? std::max(most, now->count(builder_.edition().field(term.text)))
                   : most;
    });
    return most;
}

bool Steering::holds(const Condition& condition) {
    const RuleExpression expression = expression_of(condition, builder_.edition());
    bool is_met = false;
    for (std::size_t repetition = repetitions_in(expression); repetition-- > 0;) {
        is_met = is_met || is_as_wanted(expression, true, repetition);
    }
    return is_met != condition.negated;
}

void Steering::steer(const Condition& condition, bool is_wanted) {
    if (holds(condition) == is_wanted) {
        return;
    }
    const RuleExpression expression = expression_of(condition, builder_.edition());
    const bool must_be_met = is_wanted != condition.negated;
    for (std::size_t repetition = must_be_met ? 1 : repetitions_in(expression); repetition-- > 0;) {
        steer(expression, must_be_met, repetition);
    }
}

void Steering::bring_in(const Field& field) {
    if (const auto now = record(); !now || !now->has(*field.unit)) {
        fill_(*field.unit);
    }
    builder_.add(field);
}

void Steering::steer(const RuleExpression& expression, bool is_wanted, std::size_t repetition) {
    if (is_as_wanted(expression, is_wanted, repetition)) {
        return;
    }
    const std::vector<RuleExpression>& operands = expression.operands;
    if (expression.kind == Term::presence) {
        const Field& field = builder_.edition().field(expression.text);
        if (is_wanted) {
            bring_in(field);
        } else {
            builder_.remove(field);
        }
    } else if (expression.kind == Term::negation) {
        steer(operands.front(), !is_wanted, repetition);
    } else if (expression.kind == (is_wanted ? Term::both : Term::either)) {
        steer(operands.front(), is_wanted, repetition);
        steer(operands.back(), is_wanted, repetition);
    } else if (expression.kind == Term::both || expression.kind == Term::either) {
        steer(operands[random_() % 2], is_wanted, repetition);
    } else if (expression.kind == Term::matches) {
        steer_text(expression, is_wanted, repetition);
    } else {
        steer_comparison(expression, is_wanted, repetition);
    }
}

void Steering::steer_text(const RuleExpression& match, bool is_wanted, std::size_t repetition) {
    const Field& field = builder_.edition().field(match.operands.front().text);
    bring_in(field);
    const std::size_t length = field.bits / field.character_bits();
    const std::string sample = sample_of(match.text);
    const std::string other(length, field.content == Content::ascii ? '?' : '1');
    for (const std::string& text :
         {sample, std::string(length, sample.empty() ? ' ' : sample.front()), other}) {
        const auto can_be_sent = [&](char character) {
            return code_of(field.content, character).has_value();
        };
        if (field.is_text() && text.size() == length && std::ranges::all_of(text, can_be_sent) &&
            !is_as_wanted(match, is_wanted, repetition)) {
            builder_.set(field, text, repetition);
        }
    }
}

/// Gives a field, or some bits of it, a legal value at or beside one of the hints.
void Steering::try_value(const RuleExpression& term, const std::vector<double>& hints,
                         std::size_t repetition) {
    const bool is_bits = term.kind == Term::bits;
    const Field& named = builder_.edition().field((is_bits ? term.operands.front() : term).text);
    repetition = named.is_repeated() ? repetition : 0;
    const Field* field = builder_.resolve(named);
    const auto now = record();
    if (field == nullptr || field->bits > word_bits || !now) {
        return;
    }
    const double hint = std::clamp(
        hints[random_() % hints.size()] / (is_bits ? 1 : field->number_of(1)), -1e15, 1e15);
    const std::int64_t count =
        std::llround(hint) +
        (random_() % 2 == 0 ? 0 : static_cast<std::int64_t>(random_() % 9) - 4);
    if (is_bits) {
        const auto shift = static_cast<unsigned>(term.operands[1].number);
        const std::uint64_t mask = low_bits(static_cast<unsigned>(term.operands[2].number))
                                       << shift &
                                   low_bits(field->bits);
        const auto old = now->get(named, repetition);
        builder_.set_raw(
            *field,
            ((old ? old->raw() : 0) & ~mask) | (static_cast<std::uint64_t>(count) << shift & mask),
            repetition);
    } else if (field->allowed.contains(count) &&
               (field->structure->codes.empty() || field->code(field->raw_of(count)) != nullptr)) {
        builder_.set_raw(*field, field->raw_of(count), repetition);
    }
}

void Steering::steer_comparison(const RuleExpression& comparison, bool is_wanted,
                                std::size_t repetition) {
    std::vector<const RuleExpression*> variables;
    for_each_term(comparison, [&](const RuleExpression& term) {
        const bool is_in_bits = !variables.empty() && variables.back()->kind == Term::bits &&
                                &variables.back()->operands.front() == &term;
        if (term.kind == Term::value) {
            bring_in(builder_.edition().field(term.text));
        }
        if (term.kind == Term::bits || (term.kind == Term::value && !is_in_bits)) {
            variables.push_back(&term);
        }
    });
    constexpr int most_tries = 40;
    for (int tries = 0; tries < most_tries && !variables.empty() &&
                        !is_as_wanted(comparison, is_wanted, repetition);
         ++tries) {
        // Zeros all round meet many an equation.
        const bool tries_zeros = tries >= most_tries * 3 / 4;
        std::vector<double> hints{0};
        for (const RuleExpression& side :
             std::span(comparison.operands).first(tries_zeros ? 0 : comparison.operands.size())) {
            const double value = value_of(side, repetition).value_or(0);
            hints.insert(hints.end(), {value, value, value * 4});
        }
        for (const RuleExpression* variable :
             tries_zeros ? std::span(variables)
                         : std::span(variables).subspan(random_() % variables.size(), 1)) {
            try_value(*variable, hints, repetition);
        }
    }
}

}  // namespace northmark::generate_detail
