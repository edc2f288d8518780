#include "notation/expressions.hpp"

#include <algorithm>
#include <array>

#include "northmark/codec/numbers.hpp"
#include "notation/syntax/arithmetic.hpp"
#include "rules/text_pattern.hpp"

namespace northmark::detail {

namespace {

class ExpressionReader {
public:
    explicit ExpressionReader(Scanner& scanner) : scanner_(scanner) {}

    RuleExpression read() {
        scanner_.expect_symbol("(");
        RuleExpression expression = as_condition(read_either());
        scanner_.expect_symbol(")");
        return expression;
    }

private:
    using Kind = RuleExpression::Kind;

    struct Function {
        std::string_view name;
        Kind kind;
        std::size_t fewest_operands;
        std::size_t most_operands;
    };

    static RuleExpression joined(Kind kind, RuleExpression first) {
        RuleExpression expression{.kind = kind};
        expression.operands.push_back(std::move(first));
        return expression;
    }

    static RuleExpression joined(Kind kind, RuleExpression first, RuleExpression second) {
        RuleExpression expression = joined(kind, std::move(first));
        expression.operands.push_back(std::move(second));
        return expression;
    }

    static bool is_condition(const RuleExpression& expression) {
        return (expression.kind >= Kind::presence && expression.kind <= Kind::at_most) ||
               expression.kind == Kind::matches;
    }

    /// A path on its own asks whether the field is there.
    [[nodiscard]] RuleExpression as_condition(RuleExpression expression) const {
        expression.kind = expression.kind == Kind::value ? Kind::presence : expression.kind;
        if (!is_condition(expression)) {
            scanner_.fail_expecting("a comparison");
        }
        return expression;
    }

    [[nodiscard]] RuleExpression as_number(RuleExpression expression) const {
        if (is_condition(expression)) {
            scanner_.fail("a condition stands where a number is needed");
        }
        return expression;
    }

    void count_term() {
        if (constexpr std::size_t most_terms = 128; ++terms_ > most_terms) {
            scanner_.fail("a condition may have 128 terms at most");
        }
    }

    RuleExpression read_either() {
        RuleExpression left = read_both();
        while (scanner_.accept_word("or")) {
            left = as_condition(std::move(left));
            left = joined(Kind::either, std::move(left), as_condition(read_both()));
        }
        return left;
    }

    RuleExpression read_both() {
        RuleExpression left = read_negation();
        while (scanner_.accept_word("and")) {
            left = as_condition(std::move(left));
            left = joined(Kind::both, std::move(left), as_condition(read_negation()));
        }
        return left;
    }

    RuleExpression read_negation() {
        if (!scanner_.accept_word("not")) {
            return read_comparison();
        }
        count_term();
        return joined(Kind::negation, as_condition(read_negation()));
    }

    RuleExpression read_comparison() {
        RuleExpression left = read_sum();
        if (scanner_.accept_word("matches")) {
            const Scanner before = scanner_;
            RuleExpression match = joined(Kind::matches, std::move(left));
            match.text = scanner_.quoted("a pattern");
            if (match.operands.front().kind != Kind::value || !is_valid_pattern(match.text)) {
                before.fail(
                    "'matches' takes a field, and a pattern of up to 32 characters or [sets], with "
                    "* and |");
            }
            return match;
        }
        if (scanner_.accept_symbol("!=")) {
            return joined(Kind::negation, read_equality(std::move(left)));
        }
        if (scanner_.accept_symbol("=")) {
            return read_equality(std::move(left));
        }
        const bool is_greater = scanner_.at('>');
        if (!scanner_.accept_symbol(">") && !scanner_.accept_symbol("<")) {
            return left;
        }
        const Kind kind = scanner_.accept_symbol("=") ? Kind::at_most : Kind::less;
        RuleExpression comparison = joined(kind, as_number(std::move(left)), as_number(read_sum()));
        if (is_greater) {
            std::ranges::reverse(comparison.operands);
        }
        return comparison;
    }

    /// With a list of numbers and ranges, or with another term.
    RuleExpression read_equality(RuleExpression left) {
        RuleExpression among = joined(Kind::among, as_number(std::move(left)));
        for (std::string_view word = scanner_.peek_word();
             number_in(word.substr(0, word.find(".."))); word = scanner_.peek_word()) {
            const std::size_t dots = word.find("..");
            const auto last =
                number_in(dots == std::string_view::npos ? word : word.substr(dots + 2));
            if (!last) {
                scanner_.fail_expecting("a range such as 4..7");
            }
            count_term();
            among.operands.push_back({.number = *number_in(word.substr(0, dots))});
            among.operands.push_back({.number = *last});
            scanner_.word("a number");
        }
        return among.operands.size() > 1
                   ? among
                   : joined(Kind::equal, std::move(among.operands.front()), as_number(read_sum()));
    }

    RuleExpression read_sum() {
        RuleExpression left = read_product();
        for (std::string_view sign = scanner_.peek_word(); sign == "+" || sign == "-";
             sign = scanner_.peek_word()) {
            scanner_.word("a sign");
            left = joined(sign == "+" ? Kind::sum : Kind::difference, as_number(std::move(left)),
                          as_number(read_product()));
        }
        return left;
    }

    RuleExpression read_product() {
        RuleExpression left = read_term();
        for (std::string_view sign = scanner_.peek_word(); sign == "*" || sign == "/";
             sign = scanner_.peek_word()) {
            scanner_.word("a sign");
            left = joined(sign == "*" ? Kind::product : Kind::quotient, as_number(std::move(left)),
                          as_number(read_term()));
        }
        return left;
    }

    static std::optional<double> number_in(std::string_view word) {
        if (const auto number = parse_real_or_hex(word)) {
            return number;
        }
        const auto exact = word.find_first_not_of("0123456789.-*/^") == std::string_view::npos
                               ? evaluate_product(word, {})
                               : std::nullopt;
        return exact ? std::optional(exact->to_double()) : std::nullopt;
    }

    RuleExpression read_term() {
        constexpr std::array functions{
            Function{"abs", Kind::absolute, 1, 1}, Function{"bits", Kind::bits, 3, 3},
            Function{"pick", Kind::pick, 2, 128}, Function{"polar-gap", Kind::polar_gap, 4, 4}};
        count_term();
        if (scanner_.accept_symbol("(")) {
            RuleExpression inner = read_either();
            scanner_.expect_symbol(")");
            return inner;
        }
        for (const Function& function : functions) {
            if (scanner_.accept_word(function.name)) {
                return read_call(function);
            }
        }
        if (const auto number = number_in(scanner_.peek_word())) {
            scanner_.word("a number");
            return {.number = *number};
        }
        return read_path();
    }

    RuleExpression read_call(const Function& function) {
        const Scanner before = scanner_;
        RuleExpression call{.kind = function.kind};
        scanner_.expect_symbol("(");
        do {
            call.operands.push_back(as_number(read_sum()));
        } while (scanner_.accept_symbol(","));
        scanner_.expect_symbol(")");
        const std::vector<RuleExpression>& given = call.operands;
        if (given.size() < function.fewest_operands || given.size() > function.most_operands) {
            before.fail(std::string(function.name) + " does not take " +
                        std::to_string(given.size()) + " operands");
        }
        if (function.kind == Kind::bits &&
            (given[0].kind != Kind::value || given[1].kind != Kind::number ||
             given[2].kind != Kind::number || given[1].number < 0 || given[2].number < 1 ||
             given[2].number > 32 || given[1].number + given[2].number > 64)) {
            before.fail(
                "bits takes a field, its lowest wanted bit from 0 on, and a count of up to 32");
        }
        return call;
    }

    RuleExpression read_path() {
        if (!scanner_.at_name()) {
            scanner_.fail_expecting("a number, a field, or an item such as I040");
        }
        std::string_view path = scanner_.peek_word();
        path.remove_prefix(
            path.size() > 1 && path[0] == 'I' && path[1] >= '0' && path[1] <= '9' ? 1 : 0);
        const auto slot =
            static_cast<std::size_t>(std::ranges::find(paths_, path) - paths_.begin());
        if (slot == RuleExpression::most_paths) {
            scanner_.fail("a condition may name 16 fields at most");
        }
        paths_.resize(std::max(paths_.size(), slot + 1), path);
        scanner_.word("a field");
        return {.kind = Kind::value,
                .text = std::string(path),
                .slot = static_cast<std::uint8_t>(slot)};
    }

    Scanner& scanner_;
    std::vector<std::string_view> paths_;
    std::size_t terms_ = 0;
};

}  // namespace

RuleExpression read_rule_expression(Scanner& scanner) {
    return ExpressionReader(scanner).read();
}

}  // namespace northmark::detail
