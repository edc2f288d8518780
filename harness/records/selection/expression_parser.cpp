#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

#include <fmt/core.h>

#include "harness/records/selection/expression.hpp"
#include "harness/support/error.hpp"
#include "northmark/codec/numbers.hpp"
#include "northmark/codec/spelling.hpp"

namespace northmark {
namespace {

bool is_word_character(char character) {
    return std::isalnum(static_cast<unsigned char>(character)) != 0 ||
           std::string_view("/._+-").find(character) != std::string_view::npos;
}

std::string on_one_line(std::string_view text) {
    std::string line(text);
    std::ranges::replace_if(line, [](unsigned char octet) { return octet < ' '; }, ' ');
    return line;
}

bool is_hex_literal(std::string_view text) {
    text.remove_prefix(text.starts_with("0x") || text.starts_with("0X") ? 2 : 0);
    return !text.empty() && text.find_first_not_of("0123456789abcdefABCDEF") == std::string::npos;
}

/// The field whose value a path stands for: that of a repetitive item is what it repeats.
const Field& compared_field(const Field& field) {
    const bool stands_for_part = field.stride != 0 || field.shape == Shape::choice;
    return stands_for_part ? compared_field(field.parts.back()) : field;
}

}  // namespace

/// either = both {"or" both};  both = term {"and" term};
/// term = "not" term | "(" either ")" | path [comparator literal | "in" "(" literal {"," ...} ")"]
class Expression::Parser {
public:
    Parser(std::string_view text, const Catalog& catalog) : text_(text), catalog_(catalog) {}

    Node parse() {
        Node root = either(0);
        skip_spaces();
        if (at_ < text_.size()) {
            fail(at_,
                 text_[at_] == '=' ? "write == to compare" : "expected 'and', 'or' or the end");
        }
        return root;
    }

private:
    [[noreturn]] void fail(std::size_t place, std::string_view cause) const {
        constexpr std::size_t context = 100;
        const std::size_t first = place - std::min(place, context);
        const std::string before = on_one_line(text_.substr(first, place - first));
        const auto width =
            std::ranges::count_if(before, [](char octet) { return (octet & 0xC0) != 0x80; });
        throw Error(fmt::format("{}\n  {}{}\n  {:>{}}", cause, before,
                                on_one_line(text_.substr(place, context)), '^', width + 1));
    }

    void skip_spaces() {
        while (at_ < text_.size() && std::isspace(static_cast<unsigned char>(text_[at_])) != 0) {
            ++at_;
        }
    }

    std::string_view next_word() {
        skip_spaces();
        const std::string_view rest = text_.substr(at_);
        return {rest.begin(), std::ranges::find_if_not(rest, is_word_character)};
    }

    bool take_symbol(std::string_view symbol) {
        skip_spaces();
        const bool is_next = text_.substr(at_).starts_with(symbol);
        at_ += is_next ? symbol.size() : 0;
        return is_next;
    }

    bool take_keyword(std::string_view keyword) {
        return next_word() == keyword && take_symbol(keyword);
    }

    void expect(std::string_view symbol) {
        if (!take_symbol(symbol)) {
            fail(at_, fmt::format("expected '{}'", symbol));
        }
    }

    static Node simplified(Node list) {
        return std::move(list.operands.size() == 1 ? list.operands.front() : list);
    }

    Node either(std::size_t depth) {
        Node node{.op = Operator::any};
        do {
            node.operands.push_back(both(depth));
        } while (take_keyword("or") || take_symbol("||"));
        return simplified(std::move(node));
    }

    Node both(std::size_t depth) {
        Node node{.op = Operator::all};
        do {
            node.operands.push_back(term(depth));
        } while (take_keyword("and") || take_symbol("&&"));
        return simplified(std::move(node));
    }

    Node term(std::size_t depth) {
        if (depth > deepest_nesting) {
            fail(at_, fmt::format("the expression nests more than {} deep", deepest_nesting));
        }
        if (take_keyword("not") || take_symbol("!")) {
            Node node{.op = Operator::negation};
            node.operands.push_back(term(depth + 1));
            return node;
        }
        if (take_symbol("(")) {
            Node node = either(depth + 1);
            expect(")");
            return node;
        }
        return comparison();
    }

    FieldPath path() {
        const std::string_view word = next_word();
        if (word.empty()) {
            fail(at_, "expected a field path, such as I010/161/TRK");
        }
        try {
            FieldPath found(word, catalog_);
            at_ += word.size();
            return found;
        } catch (const Error& error) {
            fail(at_, error.what());
        }
    }

    Operator comparator() {
        static constexpr std::array<std::pair<std::string_view, Operator>, 6> symbols{
            {{"==", Operator::equal},
             {"!=", Operator::unequal},
             {"<=", Operator::less_or_equal},
             {">=", Operator::greater_or_equal},
             {"<", Operator::less},
             {">", Operator::greater}}};
        for (const auto& [symbol, op] : symbols) {
            if (take_symbol(symbol)) {
                return op;
            }
        }
        return Operator::present;
    }

    Node comparison() {
        Node node{.path = path()};
        if (take_keyword("in")) {
            node.op = Operator::equal;
            expect("(");
            do {
                node.literals.push_back(literal(node));
            } while (take_symbol(","));
            expect(")");
        } else if (node.op = comparator(); node.op != Operator::present) {
            node.literals.push_back(literal(node));
        }
        return node;
    }

    Literal literal(const Node& node) {
        const std::string_view word = next_word();
        const std::size_t start = at_;
        Literal found{std::string(word), parse_real_or_hex(word)};
        at_ += word.size();
        if (word.empty() && (take_symbol("\"") || take_symbol("'"))) {
            const std::size_t end = text_.find(text_[start], at_);
            if (end == std::string_view::npos) {
                fail(start, "the quote is not closed");
            }
            found.text = text_.substr(at_, end - at_);
            at_ = end + 1;
        } else if (word.empty()) {
            fail(start, "expected a number, or text in quotes");
        }
        if (const std::string cause = mismatch(node, found); !cause.empty()) {
            fail(start, cause);
        }
        return found;
    }

    /// Why no value of the field could ever be compared with the literal; empty if one can.
    static std::string mismatch(const Node& node, const Literal& literal) {
        const Field& field = compared_field(node.path->newest());
        if (field.shape != Shape::element) {
            return field.path + " has no single value: name one of its parts";
        }
        if (field.content == Content::octal &&
            (literal.text.size() != field.bits / field.character_bits() ||
             literal.text.find_first_not_of("01234567") != std::string::npos)) {
            return fmt::format("{} takes {} octal digits", field.path,
                               field.bits / field.character_bits());
        }
        if (field.is_hex() && !is_hex_literal(literal.text)) {
            return field.path + " is compared with hex digits";
        }
        if (field.is_text() || field.is_hex() || literal.number) {
            return "";
        }
        std::vector<std::string> labels;
        labels.reserve(field.structure->codes.size());
        for (const Code& code : field.structure->codes) {
            labels.push_back(code.label);
        }
        if (labels.empty() || (node.op != Operator::equal && node.op != Operator::unequal)) {
            return field.path + " is compared with a number";
        }
        if (std::ranges::find(labels, literal.text) == labels.end()) {
            return field.path + " has no code with this label" + did_you_mean(literal.text, labels);
        }
        return "";
    }

    std::string_view text_;
    const Catalog& catalog_;
    std::size_t at_ = 0;
};

Expression::Expression(std::string_view text, const Catalog& catalog) : text_(text) {
    if (text.size() > longest_text) {
        throw Error(fmt::format("the expression is over {} characters long", longest_text));
    }
    root_ = Parser(text_, catalog).parse();
}

}  // namespace northmark
