#include "harness/specs/notation_writer.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <span>

#include <fmt/format.h>

#include "northmark/codec/notation.hpp"
#include "northmark/codec/requirement.hpp"

namespace northmark {
namespace {

constexpr std::size_t frns_per_octet = 7;

std::string rational_notation(const Rational& number) {
    constexpr std::int64_t largest_spelt_out = 256;
    constexpr std::int64_t million = 1'000'000;
    const auto denominator = static_cast<std::uint64_t>(number.denominator);
    if (denominator == 1) {
        return std::to_string(number.numerator);
    }
    if (std::has_single_bit(denominator) && number.denominator > largest_spelt_out) {
        return fmt::format("{}/2^{}", number.numerator, std::countr_zero(denominator));
    }
    const bool is_short_decimal = million % number.denominator == 0 && number.numerator < million &&
                                  number.numerator > -million;
    if (is_short_decimal && !(std::has_single_bit(denominator) && number.numerator == 1)) {
        std::string decimal = fmt::format("{:.6f}", number.to_double());
        return decimal.erase(decimal.find_last_not_of('0') + 1);
    }
    return fmt::format("{}/{}", number.numerator, number.denominator);
}

std::string_view element_prefix(const Structure& element) {
    switch (element.content) {
        case Content::raw:
            return "raw";
        case Content::code:
            return "code";
        case Content::octal:
            return "octal";
        case Content::icao:
            return "icao";
        case Content::ascii:
            return "ascii";
        case Content::bds:
            return "bds";
        case Content::integer:
        case Content::quantity:
            break;
    }
    return element.is_signed ? "s" : "u";
}

std::string explicit_notation(const Structure& item) {
    std::string keyword = "explicit";
    if (item.use != ExplicitUse::other) {
        keyword = item.use == ExplicitUse::special_purpose ? "sp" : "re";
    }
    return item.parts.empty() ? keyword : keyword + ' ' + type_notation(item.parts.front());
}

std::vector<std::string> attribute_words(const Structure& content) {
    std::vector<std::string> words;
    if (content.content == Content::quantity) {
        if (content.scale != Rational{1, 1} || content.unit.empty()) {
            words.push_back("lsb " + scale_notation(content));
        }
        if (!content.unit.empty()) {
            words.push_back('[' + content.unit + ']');
        }
    }
    if (content.minimum || content.maximum) {
        words.push_back(limits_notation(content));
    }
    if (!content.markers.empty()) {
        words.push_back(fmt::format("marker {}", fmt::join(content.markers, " ")));
    }
    if (content.valid_if) {
        words.push_back(
            fmt::format("valid-if {} = {}", content.valid_if->first, content.valid_if->second));
    }
    if (content.former_scale) {
        words.push_back("former-lsb " + rational_notation(*content.former_scale));
    }
    if (content.had_other_sign) {
        words.emplace_back("former-sign");
    }
    if (content.fixed) {
        words.push_back(fmt::format("fixed {}", *content.fixed));
    }
    if (content.bds_register) {
        words.push_back(fmt::format("register {:02X}", *content.bds_register));
    }
    if (content.indicator_octets != 0) {
        words.push_back(fmt::format("indicator {}", content.indicator_octets));
    }
    if (!content.selectors.empty()) {
        words.push_back(fmt::format("on {}", fmt::join(content.selectors, " ")));
    }
    if (content.role != Role::none) {
        words.push_back(fmt::format("@{}", notation_name(content.role)));
    }
    return words;
}

/// An upstream label may be empty, or hold characters that end a label in our notation.
std::string code_notation(const Code& code) {
    std::string label = code.label.empty() ? "-" : code.label;
    const auto ends_label = [](char character) {
        return std::string_view("|}@#").find(character) != std::string_view::npos;
    };
    std::replace_if(label.begin(), label.end(), ends_label, '_');
    if (code.kind != MessageKind::other) {
        label += fmt::format(" @{}", notation_name(code.kind));
    }
    return range_notation(code) + ": " + label;
}

void write_field_lines(const std::string& name, const Structure& structure,
                       const std::string& indent, std::string& out) {
    const Structure& content = innermost_of(structure);
    out += indent + (name.empty() ? "" : name + ' ') + type_notation(structure);
    if (!structure.title.empty()) {
        out += " \"" + structure.title + '"';
    }
    if (structure.may_be_empty) {
        out += " may-be-empty";
    }
    for (const std::string& word : attribute_words(content)) {
        out += ' ' + word;
    }
    if (content.codes.size() == 2 && content.codes.back().last == 1) {
        out += fmt::format(" {{{} | {}}}\n", code_notation(content.codes.front()),
                           code_notation(content.codes.back()));
        return;
    }
    out += '\n';
    for (const Code& code : content.codes) {
        out += indent + "  " + code_notation(code) + '\n';
    }
    for (const Structure& part : content.parts) {
        write_field_lines(content.shape == Shape::choice ? case_notation(part) : part.name, part,
                          indent + "  ", out);
    }
}

std::string uap_notation(const Definition& definition, const Uap& uap) {
    std::string out = "uap";
    if (!uap.name.empty()) {
        out += fmt::format(" {} when {} = {}", uap.name, definition.uap_selector,
                           fmt::join(uap.selected_by, " "));
    }
    for (std::size_t slot = 0; slot < uap.items.size(); ++slot) {
        out += (slot % frns_per_octet == 0 ? "\n  " : " ") + uap.items[slot];
    }
    return out + '\n';
}

std::string presence_notation(const PresenceRule& rule) {
    using Kind = PresenceRule::Kind;
    constexpr std::array<std::string_view, 15> words{
        "require",      "require any", "forbid", "allow",     "nonzero",
        "one-subfield", "trimmed",     "check",  "check any", "by",
        "keep",         "steady",      "first",  "once",      "count"};
    const std::string_view word = words.at(static_cast<std::size_t>(rule.kind));
    if (rule.kind == Kind::together) {
        return fmt::format("allow {} only with {}", rule.when.at(0).path,
                           fmt::join(rule.items, " "));
    }
    if (rule.kind == Kind::linked) {
        return fmt::format("by {}{}{}", fmt::join(rule.rule_ids, " "),
                           rule.items.empty() ? "" : " at ", fmt::join(rule.items, " "));
    }
    if (!rule.has_expression()) {
        return fmt::format("{} {}", word, fmt::join(rule.items, " "));
    }
    const std::string text = fmt::format("{} ({})", word, to_string(rule.expression));
    if (rule.kind == Kind::per_turn) {
        return fmt::format("{} per turn {} {}", text, rule.allows_fewer ? "<=" : "=", rule.count);
    }
    if (rule.is_across_records()) {
        return text + (rule.is_per_track ? " per track" : " per source");
    }
    return rule.rule_ids.empty() ? text : text + " as " + rule.rule_ids.front();
}

std::string requirements_notation(const Definition& definition) {
    std::string out;
    const std::string* document = nullptr;
    for (const Requirement& requirement : definition.requirements) {
        if (document == nullptr || *document != requirement.document) {
            document = &requirement.document;
            out += "requirements \"" + *document + "\"\n";
        }
        const std::string_view name =
            std::string_view(requirement.id).substr(requirement.id.starts_with("P1-") ? 0 : 4);
        out += fmt::format("  {} {} \"{}\" \"{}\"\n", name, to_string(requirement.strength),
                           requirement.clause, requirement.text);
        for (const PresenceRule& rule : definition.presence) {
            out += rule.requirement == requirement.id ? "    " + rule_notation(rule) + '\n' : "";
        }
    }
    return out;
}

}  // namespace

const Structure& innermost_of(const Structure& structure) {
    const bool is_wrapper = structure.shape == Shape::repetitive ||
                            structure.shape == Shape::repetitive_fx ||
                            structure.shape == Shape::explicit_length;
    return is_wrapper && !structure.parts.empty() ? innermost_of(structure.parts.front())
                                                  : structure;
}

std::string type_notation(const Structure& structure) {
    switch (structure.shape) {
        case Shape::spare:
            return structure.bits == 0 ? "spare" : fmt::format("spare {}", structure.bits);
        case Shape::fx:
            return "fx";
        case Shape::group:
            return "group";
        case Shape::extended:
            return "extended";
        case Shape::compound:
            return "compound";
        case Shape::choice:
            return "choice";
        case Shape::repetitive:
            return "repeated " + type_notation(structure.parts.front());
        case Shape::repetitive_fx:
            return "repeated-fx " + type_notation(structure.parts.front());
        case Shape::explicit_length:
            return explicit_notation(structure);
        case Shape::element:
            break;
    }
    return fmt::format("{}{}", element_prefix(structure), structure.bits);
}

std::string scale_notation(const Structure& element) {
    constexpr std::int64_t eighth_of_circle = 45;
    const auto denominator = static_cast<std::uint64_t>(element.scale.denominator);
    const int exponent = std::countr_zero(denominator) + 3;
    if (element.scale.numerator == eighth_of_circle && std::has_single_bit(denominator) &&
        exponent <= 62) {
        // Azimuths are stated as parts of a circle, the finer WGS-84 angles as parts of half of
        // one.
        return exponent <= 16 ? fmt::format("360/2^{}", exponent)
                              : fmt::format("180/2^{}", exponent - 1);
    }
    return rational_notation(element.scale);
}

std::string limits_notation(const Structure& element) {
    std::vector<std::string> limits;
    for (const auto& [limit, sign] : {std::pair{element.minimum, '>'}, {element.maximum, '<'}}) {
        if (limit) {
            limits.push_back(fmt::format("{}{} {}", sign, limit->inclusive ? "=" : "",
                                         rational_notation(limit->value)));
        }
    }
    return fmt::format("{}", fmt::join(limits, " "));
}

std::string range_notation(const Code& code) {
    return code.first == code.last ? std::to_string(code.first)
                                   : fmt::format("{}..{}", code.first, code.last);
}

std::string case_notation(const Structure& alternative) {
    return alternative.when.empty() ? "otherwise"
                                    : fmt::format("when {}", fmt::join(alternative.when, " "));
}

std::string rule_notation(const PresenceRule& rule) {
    std::string out = presence_notation(rule);
    if (!rule.uap.empty()) {
        out += " in " + rule.uap;
    }
    const std::size_t is_required = rule.kind == PresenceRule::Kind::together ? 1 : 0;
    for (const Condition& condition : std::span(rule.when).subspan(is_required)) {
        out +=
            (condition.negated ? " unless " : " when ") +
            (condition.expression ? '(' + to_string(*condition.expression) + ')' : condition.path);
        if (!condition.values.empty()) {
            out += fmt::format(" = {}", fmt::join(condition.values, " "));
        }
    }
    return out + (rule.first_in_block ? " first-in-block" : "") +
           (rule.is_widely_broken ? " widely-broken" : "") +
           (rule.is_on_request ? " on-request" : "") +
           (rule.advisory && !rule.is_widely_broken && !rule.is_on_request ? " advisory" : "");
}

std::string field_notation(const std::string& name, const Structure& structure) {
    std::string out;
    write_field_lines(name, structure, "", out);
    return out;
}

std::vector<std::string> settings_notation(const Definition& definition) {
    std::vector<std::string> settings;
    if (definition.inherits_source) {
        settings.emplace_back("inherit-source");
    }
    if (definition.records_per_block == RecordsPerBlock::one) {
        settings.emplace_back("records-per-block one");
    } else if (definition.records_per_block == RecordsPerBlock::one_advisory) {
        settings.emplace_back("records-per-block one advisory");
    }
    return settings;
}

std::string rules_notation(const Definition& definition) {
    std::string out;
    for (const std::string& setting : settings_notation(definition)) {
        out += setting + '\n';
    }
    const std::string* clause = nullptr;
    for (const PresenceRule& rule : definition.presence) {
        if (!rule.requirement.empty()) {
            continue;
        }
        if (clause == nullptr || *clause != rule.clause) {
            clause = &rule.clause;
            out += clause->empty() ? "rules\n" : "rules \"" + *clause + "\"\n";
        }
        out += "  " + rule_notation(rule) + '\n';
    }
    return out + requirements_notation(definition);
}

std::string edition_notation(const Definition& definition) {
    std::string out = fmt::format("notation 1\ncategory {:03} \"{}\"\nedition {}\n\n",
                                  number_of(definition.category), definition.title,
                                  to_string(definition.version));
    for (const Structure& item : definition.items) {
        out += field_notation(item.name, item);
    }
    for (const Uap& uap : definition.uaps) {
        out += '\n' + uap_notation(definition, uap);
    }
    const std::string rules = rules_notation(definition);
    return rules.empty() ? out : out + '\n' + rules;
}

}  // namespace northmark
