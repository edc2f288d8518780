#include "rules/evaluation.hpp"

#include <algorithm>
#include <numbers>

#include "rules/text_pattern.hpp"

namespace northmark::detail {

namespace {

struct Direction {
    double sine = 0;
    double cosine = 0;
};

constexpr std::size_t listed_directions = 512;
constexpr double listed_step = 2 * std::numbers::pi / listed_directions;

/// Each is the one before, turned by a step.
constexpr auto directions = [] {
    constexpr double squared = listed_step * listed_step;
    constexpr Direction step{listed_step * (1 - squared / 6 * (1 - squared / 20)),
                             1 - squared / 2 * (1 - squared / 12 * (1 - squared / 30))};
    std::array<Direction, listed_directions> all{{{0, 1}}};
    for (std::size_t index = 1; index < all.size(); ++index) {
        const auto [sine, cosine] = all[index - 1];
        all[index] = {sine * step.cosine + cosine * step.sine,
                      cosine * step.cosine - sine * step.sine};
    }
    return all;
}();

/// Right to within 4e-7. The library's sine would be a sixth of the time of a check.
Direction direction_of(double degrees) {
    const double steps = degrees * (listed_directions / 360.0);
    if (!(std::abs(steps) < 1e15)) [[unlikely]] {
        return {std::numeric_limits<double>::quiet_NaN()};
    }
    const auto whole = static_cast<std::int64_t>(steps);
    const double rest = (steps - static_cast<double>(whole)) * listed_step;
    const auto [sine, cosine] = directions[static_cast<std::size_t>(whole) % listed_directions];
    const double rest_cosine = 1 - rest * rest * 0.5;
    return {sine * rest_cosine + cosine * rest, cosine * rest_cosine - sine * rest};
}

class TermEvaluator {
public:
    TermEvaluator(const OperandValues& values, std::size_t repetition)
        : values_(values),
          repetition_(repetition),
          places_(repetition == 0 ? values.places : nullptr) {}

    /// Most terms are numbers and values, and take no call.
    [[nodiscard, gnu::always_inline]] double of(const RuleExpression& term) const {
        if (term.kind != Kind::value) {
            return term.kind == Kind::number ? term.number : of_operation(term);
        }
        if (places_ == nullptr || places_[term.slot].field == nullptr) {
            return of_value(term);
        }
        const ColumnPlace& place = places_[term.slot];
        return static_cast<double>(place.count_in(&values_.block[values_.record_begin])) *
               place.scale;
    }

private:
    using Kind = RuleExpression::Kind;
    static constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

    [[nodiscard]] double of_operation(const RuleExpression& term) const {
        switch (term.kind) {
            case Kind::polar_gap:
                return of_polar_gap(term.operands);
            case Kind::presence:
                return values_.operands[term.slot].is_present ? 1 : 0;
            case Kind::negation:
                return 1 - of(term.operands.front());
            case Kind::both:
            case Kind::either:
                return of_junction(term, term.kind == Kind::either ? 1 : 0);
            case Kind::among:
            case Kind::equal:
            case Kind::less:
            case Kind::at_most:
                return of_comparison(term);
            case Kind::bits:
            case Kind::matches:
                return of_content(term);
            default:
                return of_arithmetic(term);
        }
    }

    [[nodiscard, gnu::always_inline]] std::optional<Value> read(const RuleExpression& path) const {
        const Operand& operand = values_.operands[path.slot];
        if (operand.element == nullptr) {
            return std::nullopt;
        }
        std::size_t bit = operand.bit;
        if (repetition_ != 0 && operand.element->is_repeated()) {
            if (repetition_ >= operand.count) {
                return std::nullopt;
            }
            bit += repetition_ * operand.element->unit->stride * 8;
        }
        const Value value(*operand.element, values_.block, values_.record_begin * 8 + bit);
        if (values_.uses != nullptr) {
            const std::int64_t count = operand.element->bits <= word_bits ? value.count() : 0;
            values_.uses->push_back({operand.element, bit, {count, count}, false});
        }
        return value;
    }

    [[nodiscard, gnu::noinline]] double of_value(const RuleExpression& path) const {
        const std::optional<Value> value = read(path);
        return value ? value->number() : unknown;
    }

    [[nodiscard, gnu::noinline]] double of_junction(const RuleExpression& term,
                                                    double decisive) const {
        const double left = of(term.operands.front());
        if (left == decisive) {
            return left;
        }
        const double right = of(term.operands.back());
        return right == decisive || !std::isnan(left) ? right : unknown;
    }

    /// For a comparison of one field with numbers: its result is the same up to the nearest of
    /// them.
    [[gnu::noinline]] void widen_last_use(const RuleExpression& term) const {
        const auto is_number = [](const RuleExpression& one) { return one.kind == Kind::number; };
        if (std::ranges::count_if(term.operands, is_number) + 1 != std::ssize(term.operands) ||
            std::ranges::count(term.operands, Kind::value, &RuleExpression::kind) != 1) {
            return;
        }
        OperandUse& use = values_.uses->back();
        const Field& field = *use.element;
        const std::int64_t count = use.alike.lowest;
        use.alike = field.fitting;
        use.is_compared = true;
        for (const RuleExpression& bound : term.operands) {
            const double counts = std::clamp(bound.number / field.number_of(1), -4e18, 4e18);
            // A margin covers the rounding of that division.
            const double margin = field.number_of(1) == 1 ? 0 : 1e-6 + std::abs(counts) * 1e-12;
            const auto below = static_cast<std::int64_t>(std::ceil(counts - margin)) - 1;
            const auto above = static_cast<std::int64_t>(std::floor(counts + margin)) + 1;
            if (is_number(bound)) {
                use.alike.highest = count >= above
                                        ? use.alike.highest
                                        : std::min(use.alike.highest, std::max(count, below));
                use.alike.lowest = count <= below
                                       ? use.alike.lowest
                                       : std::max(use.alike.lowest, std::min(count, above));
            }
        }
    }

    [[nodiscard, gnu::noinline]] double of_comparison(const RuleExpression& term) const {
        const double left = of(term.operands[0]);
        const double right = of(term.operands[1]);
        if (std::isnan(left) || std::isnan(right)) {
            return unknown;
        }
        if (values_.uses != nullptr) [[unlikely]] {
            widen_last_use(term);
        }
        bool holds = term.kind == Kind::equal
                         ? left == right
                         : (term.kind == Kind::less ? left < right : left <= right);
        if (term.kind == Kind::among) {
            holds = false;
            for (std::size_t first = 1; first + 1 < term.operands.size(); first += 2) {
                holds = holds || (left >= term.operands[first].number &&
                                  left <= term.operands[first + 1].number);
            }
        }
        return holds ? 1 : 0;
    }

    [[nodiscard, gnu::noinline]] double of_content(const RuleExpression& term) const {
        const std::optional<Value> value = read(term.operands.front());
        if (!value) {
            return unknown;
        }
        if (term.kind == Kind::matches) {
            return fits_pattern(value->text(), term.text) ? 1 : 0;
        }
        return static_cast<double>(value->raw() >> static_cast<unsigned>(term.operands[1].number) &
                                   low_bits(static_cast<unsigned>(term.operands[2].number)));
    }

    [[nodiscard, gnu::noinline]] double of_polar_gap(
        const std::vector<RuleExpression>& operands) const {
        const auto [sine, cosine] = direction_of(of(operands[3]));
        const double range = of(operands[2]);
        const double east = of(operands[0]) - range * sine;
        const double north = of(operands[1]) - range * cosine;
        return std::sqrt(east * east + north * north);
    }

    [[nodiscard, gnu::noinline]] double of_arithmetic(const RuleExpression& term) const {
        const std::vector<RuleExpression>& operands = term.operands;
        const double first = of(operands.front());
        switch (term.kind) {
            case Kind::absolute:
                return std::abs(first);
            case Kind::pick:
                return first >= 0 && first + 1 < static_cast<double>(operands.size())
                           ? of(operands[static_cast<std::size_t>(first) + 1])
                           : unknown;
            case Kind::sum:
                return first + of(operands.back());
            case Kind::difference:
                return first - of(operands.back());
            case Kind::product:
                return first * of(operands.back());
            default:
                return first / of(operands.back());
        }
    }

    const OperandValues& values_;
    std::size_t repetition_;
    const ColumnPlace* places_;
};

}  // namespace

Operands locate_operands(const CompiledExpression& expression, const Record& record) {
    Operands operands;
    for (std::size_t slot = 0; slot < expression.fields.size(); ++slot) {
        const Field* field = expression.fields[slot];
        if (field == nullptr || (record.present_items() & bit_at(field->item)) == 0) {
            continue;
        }
        const std::optional<Value> value = record.get(*field);
        operands[slot].is_present = value || record.has(*field);
        if (value) {
            operands[slot] = {
                &value->field(), static_cast<std::uint32_t>(bit_in_record(*value, record)),
                static_cast<std::uint16_t>(field->is_repeated() ? record.count(*field) : 1), true};
            operands.repetitions =
                std::max<std::size_t>(operands.repetitions, operands[slot].count);
        }
    }
    return operands;
}

double value_of(const RuleExpression& expression, const OperandValues& values,
                std::size_t repetition) {
    return TermEvaluator(values, repetition).of(expression);
}

Decision decide(const CompiledExpression& expression, const OperandValues& values, Truth decisive) {
    const std::size_t repetitions = values.operands.repetitions;
    Decision decision;
    for (std::size_t repetition = 0; repetition < repetitions && decision.truth != decisive;
         ++repetition) {
        if (const double value = TermEvaluator(values, repetition).of(*expression.stated);
            !std::isnan(value)) {
            decision = {value != 0 ? Truth::yes : Truth::no, repetition};
        }
    }
    return decision;
}

Decision decide(const CompiledExpression& expression, const Record& record, Truth decisive) {
    const Operands operands = locate_operands(expression, record);
    return decide(expression, {operands, record.block().octets, record.offset_in_block()},
                  decisive);
}

}  // namespace northmark::detail
