#include "harness/specs/definition_diff.hpp"

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "harness/specs/notation_writer.hpp"
#include "northmark/codec/notation.hpp"

namespace northmark {
namespace {

using ChangeAspect = DefinitionChange::Aspect;

/// A part that can be distinguished from its siblings, and where it lies among them.
struct PlacedPart {
    std::string key;
    std::string position;
    const Structure* structure;
};

std::uint64_t bits_spanned_by(const Structure& structure) {
    if (structure.shape != Shape::group && structure.shape != Shape::extended) {
        return structure.bits;
    }
    std::uint64_t bits = 0;
    for (const Structure& part : structure.parts) {
        bits += bits_spanned_by(part);
    }
    return bits;
}

std::vector<PlacedPart> placed_parts(const std::vector<Structure>& parts,
                                     std::optional<Shape> container) {
    std::vector<PlacedPart> placed;
    std::uint64_t bit = 0;
    for (std::size_t index = 0; index < parts.size(); ++index) {
        const Structure& part = parts[index];
        if (container == Shape::choice) {
            placed.push_back({'(' + case_notation(part) + ')', "", &part});
        } else if (!part.name.empty()) {
            const std::string position = container == Shape::compound
                                             ? fmt::format("subfield {}", index + 1)
                                             : fmt::format("bit {}", bit);
            placed.push_back({part.name, container ? position : "", &part});
        }
        bit += bits_spanned_by(part);
    }
    return placed;
}

/// "16 bits"; of an extended item, each part: "7+FX, 8 bits".
std::string size_description(const Structure& content) {
    if (content.shape == Shape::compound) {
        return content.indicator_octets == 0
                   ? "FX indicator"
                   : fmt::format("indicator of {} octets", content.indicator_octets);
    }
    if (content.shape != Shape::group && content.shape != Shape::extended) {
        return "";
    }
    std::vector<std::string> runs;
    std::uint64_t bits = 0;
    for (const Structure& part : content.parts) {
        if (part.shape == Shape::fx) {
            runs.push_back(fmt::format("{}+FX", std::exchange(bits, 0)));
        } else {
            bits += bits_spanned_by(part);
        }
    }
    if (bits != 0) {
        runs.push_back(std::to_string(bits));
    }
    return fmt::format("{} bits", fmt::join(runs, ", "));
}

const Code* code_covering(const std::vector<Code>& codes, std::uint64_t number) {
    const auto found = std::find_if(codes.begin(), codes.end(), [&](const Code& code) {
        return code.first <= number && number <= code.last;
    });
    return found == codes.end() ? nullptr : &*found;
}

/// The numbers of `codes` that `others` lacks, as "3, 64..127". Both are in ascending order.
std::string codes_not_in(const std::vector<Code>& codes, const std::vector<Code>& others) {
    std::vector<Code> missing;
    const auto add = [&](std::uint64_t first, std::uint64_t last) {
        if (!missing.empty() && missing.back().last + 1 == first) {
            missing.back().last = last;
        } else {
            missing.push_back({.first = first, .last = last});
        }
    };
    for (const Code& code : codes) {
        std::optional<std::uint64_t> open = code.first;
        for (const Code& other : others) {
            if (open && other.last >= *open && other.first <= code.last) {
                if (other.first > *open) {
                    add(*open, other.first - 1);
                }
                open = other.last < code.last ? std::optional(other.last + 1) : std::nullopt;
            }
        }
        if (open) {
            add(*open, code.last);
        }
    }
    std::vector<std::string> ranges;
    std::transform(missing.begin(), missing.end(), std::back_inserter(ranges), range_notation);
    return fmt::format("{}", fmt::join(ranges, ", "));
}

std::set<std::string> rule_lines(const Definition& definition) {
    std::set<std::string> lines;
    for (const PresenceRule& rule : definition.presence) {
        lines.insert(rule_notation(rule));
    }
    for (std::string& setting : settings_notation(definition)) {
        lines.insert(std::move(setting));
    }
    return lines;
}

class DefinitionComparison {
public:
    std::vector<DefinitionChange> run(const Definition& before, const Definition& after) {
        note(ChangeAspect::wording, "category", "title", before.title, after.title);
        parts("", placed_parts(before.items, {}), placed_parts(after.items, {}));
        uaps(before, after);
        rules(rule_lines(before), rule_lines(after));
        return std::move(changes_);
    }

private:
    void note(ChangeAspect aspect, const std::string& place, std::string_view property,
              std::string_view before, std::string_view after) {
        if (before != after) {
            changes_.push_back(
                {aspect, place,
                 fmt::format("{}: {} -> {}", property, before.empty() ? "none" : before,
                             after.empty() ? "none" : after)});
        }
    }

    void note_whole(const std::string& place, std::string_view verb, const PlacedPart& part) {
        const std::string& title = part.structure->title;
        changes_.push_back({ChangeAspect::structure, place,
                            fmt::format("{}: {}{}{}", verb, type_notation(*part.structure),
                                        title.empty() ? "" : " \"" + title + '"',
                                        part.position.empty() ? "" : " at " + part.position)});
    }

    void parts(const std::string& prefix, const std::vector<PlacedPart>& before,
               const std::vector<PlacedPart>& after) {
        const auto namesake = [](const std::vector<PlacedPart>& among, const PlacedPart& part) {
            return std::find_if(among.begin(), among.end(),
                                [&](const PlacedPart& other) { return other.key == part.key; });
        };
        for (const PlacedPart& part : before) {
            if (namesake(after, part) == after.end()) {
                note_whole(prefix + part.key, "removed", part);
            }
        }
        for (const PlacedPart& part : after) {
            const std::string place = prefix + part.key;
            const auto earlier = namesake(before, part);
            if (earlier == before.end()) {
                note_whole(place, "added", part);
            } else {
                note(ChangeAspect::structure, place, "position", earlier->position, part.position);
                field(place, *earlier->structure, *part.structure);
            }
        }
    }

    void field(const std::string& place, const Structure& before, const Structure& after) {
        note(ChangeAspect::structure, place, "type", type_notation(before), type_notation(after));
        note(ChangeAspect::wording, place, "title", before.title, after.title);
        note(ChangeAspect::rules, place, "may be empty", before.may_be_empty ? "yes" : "no",
             after.may_be_empty ? "yes" : "no");
        const Structure& old_content = innermost_of(before);
        const Structure& new_content = innermost_of(after);
        if (old_content.shape != new_content.shape) {
            return;
        }
        const Shape shape = new_content.shape;
        if (shape == Shape::element) {
            element(place, old_content, new_content);
            return;
        }
        note(ChangeAspect::structure, place, "size", size_description(old_content),
             size_description(new_content));
        note(ChangeAspect::structure, place, "depends on",
             fmt::format("{}", fmt::join(old_content.selectors, " ")),
             fmt::format("{}", fmt::join(new_content.selectors, " ")));
        parts(place + (shape == Shape::choice ? ' ' : '/'), placed_parts(old_content.parts, shape),
              placed_parts(new_content.parts, shape));
    }

    void element(const std::string& place, const Structure& before, const Structure& after) {
        const auto scale = [](const Structure& element) {
            return element.content == Content::quantity ? scale_notation(element) : "";
        };
        const auto bds = [](const Structure& element) {
            return element.bds_register ? fmt::format("{:02X}", *element.bds_register) : "";
        };
        const auto fixed = [](const Structure& element) {
            return element.fixed ? std::to_string(*element.fixed) : "";
        };
        note(ChangeAspect::structure, place, "LSB", scale(before), scale(after));
        note(ChangeAspect::structure, place, "unit", before.unit, after.unit);
        note(ChangeAspect::structure, place, "limits", limits_notation(before),
             limits_notation(after));
        note(ChangeAspect::structure, place, "register", bds(before), bds(after));
        note(ChangeAspect::rules, place, "fixed value", fixed(before), fixed(after));
        const auto exceptions = [](const Structure& element) {
            return fmt::format(
                "{}{}", fmt::join(element.markers, " "),
                element.valid_if
                    ? fmt::format("{} is not {}", element.valid_if->first, element.valid_if->second)
                    : "");
        };
        note(ChangeAspect::rules, place, "exceptions to the limits", exceptions(before),
             exceptions(after));
        note(ChangeAspect::rules, place, "role", notation_name(before.role),
             notation_name(after.role));
        codes(place, before.codes, after.codes);
    }

    void codes(const std::string& place, const std::vector<Code>& before,
               const std::vector<Code>& after) {
        for (const auto& [verb, numbers] : {std::pair{"removed", codes_not_in(before, after)},
                                            {"added", codes_not_in(after, before)}}) {
            if (!numbers.empty()) {
                changes_.push_back(
                    {ChangeAspect::structure, place, fmt::format("codes {}: {}", verb, numbers)});
            }
        }
        for (const Code& code : after) {
            if (const Code* earlier = code_covering(before, code.first)) {
                const std::string number = range_notation(code);
                note(ChangeAspect::wording, place, "label of " + number, earlier->label,
                     code.label);
                note(ChangeAspect::rules, place, "kind of " + number, notation_name(earlier->kind),
                     notation_name(code.kind));
            }
        }
    }

    void uaps(const Definition& before, const Definition& after) {
        note(ChangeAspect::structure, "UAP", "selector", before.uap_selector, after.uap_selector);
        const Uap none;
        for (std::size_t index = 0; index < std::max(before.uaps.size(), after.uaps.size());
             ++index) {
            uap(index < before.uaps.size() ? before.uaps[index] : none,
                index < after.uaps.size() ? after.uaps[index] : none);
        }
    }

    void uap(const Uap& before, const Uap& after) {
        const std::string place = after.name.empty() ? "UAP" : "UAP " + after.name;
        note(ChangeAspect::structure, place, "name", before.name, after.name);
        note(ChangeAspect::structure, place, "selected by",
             fmt::format("{}", fmt::join(before.selected_by, " ")),
             fmt::format("{}", fmt::join(after.selected_by, " ")));
        const auto item_at = [](const Uap& uap, std::size_t slot) -> std::string {
            return slot < uap.items.size() && uap.items[slot] != Uap::spare ? uap.items[slot]
                                                                            : "spare";
        };
        for (std::size_t slot = 0; slot < std::max(before.items.size(), after.items.size());
             ++slot) {
            note(ChangeAspect::structure, place, fmt::format("FRN {}", slot + 1),
                 item_at(before, slot), item_at(after, slot));
        }
    }

    void rules(const std::set<std::string>& before, const std::set<std::string>& after) {
        for (const std::string& rule : before) {
            if (!after.contains(rule)) {
                changes_.push_back({ChangeAspect::rules, "rules", "removed: " + rule});
            }
        }
        for (const std::string& rule : after) {
            if (!before.contains(rule)) {
                changes_.push_back({ChangeAspect::rules, "rules", "added: " + rule});
            }
        }
    }

    std::vector<DefinitionChange> changes_;
};

}  // namespace

std::vector<DefinitionChange> compare_definitions(const Definition& before,
                                                  const Definition& after) {
    return DefinitionComparison().run(before, after);
}

}  // namespace northmark
