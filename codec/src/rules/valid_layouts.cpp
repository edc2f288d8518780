#include "northmark/codec/valid_layouts.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "compile/compile.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/visit.hpp"
#include "rules/callsign.hpp"
#include "rules/presence.hpp"

namespace northmark {
namespace {

using detail::CompiledCondition;
using detail::CompiledPresence;
using detail::Extent;
using detail::Screen;

/// With the three octets before it, a record must fill a word.
constexpr std::size_t shortest_layout = word_octets - block_header_size;
constexpr std::size_t longest_layout = 512;

void mark_with_parts(const Field& field, std::vector<bool>& marks) {
    marks[field.index] = true;
    for (const Field& part : field.parts) {
        mark_with_parts(part, marks);
    }
}

/// A path that is not direct may stand for a repetition, a layout or any alternative.
void mark_all_it_may_mean(const Edition& edition, const Field& field, std::vector<bool>& marks) {
    mark_with_parts(field.is_direct ? field : edition.items()[field.item], marks);
}

template <typename Take>
void for_each_rule(const Edition& edition, const Take& take) {
    const detail::PresenceTables& tables = edition.presence_tables();
    for (const auto* rules :
         {&tables.rules, &tables.on_request, &tables.linked, &tables.across_records}) {
        std::ranges::for_each(*rules, take);
    }
}

/// Flags and short codes have few values, so each can have a layout of its own.
void mark_short_fields(const detail::CompiledExpression& expression, std::vector<bool>& marks) {
    for (const Field* field : expression.fields) {
        marks[field->index] =
            marks[field->index] || (field->shape == Shape::element && field->bits <= 4);
    }
}

/// By `Field::index`: whether the element's value selects a layout, or the rules that apply.
std::vector<bool> decisive_elements(const Edition& edition, LayoutScope scope) {
    std::vector<bool> marks(edition.fields().size());
    for (const Field& field : edition.fields()) {
        if (field.is_selector) {
            marks[field.index] = true;
        }
        if (field.structure->role == Role::message_type && scope == LayoutScope::valid) {
            mark_all_it_may_mean(edition, field, marks);
        }
    }
    if (scope != LayoutScope::valid) {
        return marks;
    }
    for_each_rule(edition, [&](const CompiledPresence& presence) {
        for (const CompiledCondition& when : presence.conditions) {
            mark_short_fields(when.expression, marks);
            if (!when.condition->values.empty()) {
                mark_all_it_may_mean(edition, *when.field, marks);
            }
        }
        if (presence.rule->is_across_records()) {
            mark_short_fields(presence.expression, marks);
        }
    });
    return marks;
}

/// Empty when every value of the element is legal.
std::optional<Screen> screen_of(const Field& element) {
    if (element.choice != nullptr) {
        return Screen{.field = &element};
    }
    const std::vector<Screen>& screens = element.unit->screens;
    const auto found = std::ranges::find(screens, &element, &Screen::field);
    return found == screens.end() ? std::nullopt : std::optional(*found);
}

}  // namespace

/// Takes the free values of a sample out of a layout's mask.
class RecordLayout::Reader : public RecordVisitor {
public:
    Reader(const Record& sample, const std::vector<bool>& is_decisive, RecordLayout& layout)
        : sample_(sample), is_decisive_(is_decisive), layout_(layout) {}

    void element(const Value& value) {
        if (is_decisive_[value.field().index]) {
            return;
        }
        const std::size_t bit = bit_in_record(value, sample_);
        set_free(bit, value.field().bits);
        if (auto screen = screen_of(value.field())) {
            screen->bit_offset = static_cast<std::uint32_t>(bit);
            layout_.free_values_.push_back({LayoutPlace::of(value, sample_), *screen});
        }
    }

    void opaque(const Field& item, Bytes content) {
        if (item.parts.empty() && !is_decisive_[item.index]) {
            const auto begin = static_cast<std::size_t>(content.data() - sample_.octets().data());
            set_free(begin * 8, content.size() * 8);
        }
    }

private:
    void set_free(std::size_t bit, std::size_t width) {
        for (const std::size_t end = bit + width; bit < end; bit += word_bits) {
            write_bits(layout_.mask_, bit,
                       static_cast<unsigned>(std::min<std::size_t>(end - bit, word_bits)), 0);
        }
    }

    const Record& sample_;
    const std::vector<bool>& is_decisive_;
    RecordLayout& layout_;
};

/// Finds the rules whose outcome for a sample rests on free values.
class RecordLayout::RuleReader {
public:
    RuleReader(const Record& sample, const std::vector<bool>& is_decisive)
        : sample_(sample), is_decisive_(is_decisive) {}

    void take(const CompiledPresence& compiled) {
        const PresenceRule& rule = *compiled.rule;
        for (const CompiledCondition& when : compiled.conditions) {
            if (when.condition->expression) {
                take_expression(when.expression, detail::Truth::yes);
            }
            if (!detail::holds(sample_, when)) {
                return;
            }
        }
        if (rule.has_expression()) {
            take_expression(compiled.expression, detail::decisive_truth(rule));
        } else if (rule.kind == PresenceRule::Kind::nonzero ||
                   rule.kind == PresenceRule::Kind::trimmed) {
            for (const Field* field : compiled.fields) {
                take_zero_test(rule, *field);
            }
        }
    }

    void add_to(RecordLayout& layout) {
        const auto is_guarded = [](const Found& found) {
            return std::ranges::all_of(found.uses, can_guard);
        };
        const auto guarded = std::ranges::stable_partition(found_, std::not_fn(is_guarded));
        layout.always_evaluated_ = found_.size() - guarded.size();
        for (Found& found : found_) {
            const auto index = static_cast<std::uint32_t>(layout.dependences_.size());
            layout.dependences_.push_back(std::move(found.dependence));
            for (const detail::OperandUse& use : found.uses) {
                if (index >= layout.always_evaluated_ && use.alike != use.element->fitting) {
                    const Value value(*use.element, sample_.block().octets,
                                      sample_.offset_in_block() * 8 + use.bit);
                    layout.free_values_.push_back({LayoutPlace::of(value, sample_),
                                                   detail::screen_for(*use.element, use.alike),
                                                   index});
                }
            }
        }
    }

private:
    struct Found {
        Dependence dependence;
        std::vector<detail::OperandUse> uses;
    };

    static bool can_guard(const detail::OperandUse& use) {
        return use.is_compared && use.element->bits <= widest_single_load;
    }

    void keep(Found found) {
        std::erase_if(found.uses, [&](const detail::OperandUse& use) {
            return is_decisive_[use.element->index];
        });
        if (!found.uses.empty()) {
            found_.push_back(std::move(found));
        }
    }

    void take_expression(const detail::CompiledExpression& expression, detail::Truth decisive) {
        Found found{{&expression, detail::locate_operands(expression, sample_),
                     decisive == detail::Truth::yes}};
        const detail::OperandValues values{found.dependence.operands, sample_.block().octets,
                                           sample_.offset_in_block(), &found.uses};
        found.dependence.outcome =
            static_cast<std::uint8_t>(detail::decide(expression, values, decisive).truth);
        for (std::size_t slot = 0; slot < expression.fields.size(); ++slot) {
            found.dependence.places.push_back(place_of(found.dependence.operands[slot]));
        }
        keep(std::move(found));
    }

    [[nodiscard]] ColumnPlace place_of(const detail::Operand& operand) const {
        if (operand.element == nullptr || operand.element->bits > widest_single_load) {
            return {};
        }
        const ColumnPlace place = ColumnPlace::of(
            {*operand.element, sample_.block().octets, sample_.offset_in_block() * 8 + operand.bit},
            sample_);
        // Only then is a count times the scale exactly what `Field::number_of` gives.
        return std::has_single_bit(static_cast<std::uint64_t>(place.denominator)) ? place
                                                                                  : ColumnPlace{};
    }

    /// One value that is not zero shows the outcome, or else all of them do.
    void take_zero_test(const PresenceRule& rule, const Field& field) {
        Found found;
        detail::for_each_significant_value(sample_, rule, field, [&](const Value& value) {
            const Field& element = value.field();
            const std::size_t bit = bit_in_record(value, sample_);
            found.dependence.bit_ranges.emplace_back(bit, element.bits);
            if (found.dependence.outcome == 0 && value.is_zero()) {
                found.uses.push_back({&element, bit, {0, 0}, true});
            } else if (std::exchange(found.dependence.outcome, 1) == 0) {
                const bool is_negative = element.is_signed && value.count() < 0;
                found.uses = {{&element, bit,
                               is_negative ? CountRange{element.fitting.lowest, -1}
                                           : CountRange{1, element.fitting.highest},
                               true}};
            }
        });
        keep(std::move(found));
    }

    const Record& sample_;
    const std::vector<bool>& is_decisive_;
    std::vector<Found> found_;
};

RecordLayout::RecordLayout(const Record& sample, const std::vector<bool>& is_decisive,
                           std::size_t index, LayoutScope scope)
    : outcomes_(scope == LayoutScope::valid ? outcomes_of(sample) : RuleOutcomes{}),
      size_(sample.octets().size()),
      index_(index),
      fixed_(sample.octets().begin(), sample.octets().end()),
      mask_(size_, std::byte{0xFF}) {
    Reader reader(sample, is_decisive, *this);
    visit(sample, reader);
    if (scope == LayoutScope::valid) {
        RuleReader rules(sample, is_decisive);
        for_each_rule(sample.edition(), [&](const CompiledPresence& rule) { rules.take(rule); });
        rules.add_to(*this);
    } else if (scope == LayoutScope::structure) {
        free_values_.clear();
    }
    std::ranges::transform(fixed_, mask_, fixed_.begin(), std::bit_and());
    add_words();
}

void RecordLayout::add_words() {
    const auto word_at = [](const Buffer& octets, std::ptrdiff_t octet) {
        std::array<std::byte, word_octets> word{};
        const std::ptrdiff_t before = std::max<std::ptrdiff_t>(-octet, 0);
        std::copy_n(octets.begin() + octet + before, std::ssize(word) - before,
                    word.begin() + before);
        return std::bit_cast<std::uint64_t>(word);
    };
    const std::ptrdiff_t last = std::ssize(mask_) - std::ptrdiff_t{word_octets};
    for (std::ptrdiff_t next = 0; next < std::ssize(mask_);) {
        if (mask_[static_cast<std::size_t>(next)] == std::byte{0}) {
            ++next;
            continue;
        }
        const std::ptrdiff_t octet = std::min(next, last);
        words_.push_back({octet, word_at(mask_, octet), word_at(fixed_, octet)});
        next += std::ptrdiff_t{word_octets};
    }
}

bool RecordLayout::is_legal(const FreeValue& value, Bytes block, std::size_t begin,
                            std::vector<Fault>& scratch) const {
    if (value.dependence) {
        return come_out_alike({&dependences_[*value.dependence], 1}, block, begin);
    }
    if (detail::is_legal_callsign(*value.screen.field, value.place.bits_in(&block[begin]))) {
        return true;
    }
    scratch.clear();
    check_value(Value(*value.screen.field, block, begin * 8 + value.screen.bit_offset), scratch);
    return scratch.empty();
}

bool RecordLayout::come_out_alike(std::span<const Dependence> dependences, Bytes block,
                                  std::size_t begin) {
    return std::ranges::all_of(dependences, [&](const Dependence& one) {
        if (one.expression == nullptr) {
            return (one.outcome == 0) ==
                   std::ranges::all_of(one.bit_ranges, [&](const auto& range) {
                       return all_zero(block, begin * 8 + range.first, range.second);
                   });
        }
        const detail::Truth decisive =
            one.is_decided_by_yes ? detail::Truth::yes : detail::Truth::no;
        return detail::decide(*one.expression,
                              {one.operands, block, begin, nullptr, one.places.data()}, decisive)
                   .truth == static_cast<detail::Truth>(one.outcome);
    });
}

std::optional<ValidLayouts::Fork> ValidLayouts::fork_between(const RecordLayout& known,
                                                             const RecordLayout& added) {
    for (std::size_t octet = 0; octet < std::min(known.size(), added.size()); ++octet) {
        const unsigned mask = octet_at(known.mask_, octet) & octet_at(added.mask_, octet);
        if (((octet_at(known.fixed_, octet) ^ octet_at(added.fixed_, octet)) & mask) != 0) {
            return Fork{octet, mask, known.index()};
        }
    }
    return std::nullopt;
}

bool ValidLayouts::insert(const RecordLayout& added, bool is_first_in_block) {
    const auto branch_for = [](Fork& fork, const RecordLayout& layout) -> Branch& {
        return fork.branches[octet_at(layout.fixed_, fork.octet) & fork.mask];
    };
    Branch* branch = &roots_[is_first_in_block ? 0 : 1];
    while (*branch != no_branch) {
        Fork* below =
            *branch < no_branch ? &forks_[static_cast<std::size_t>(-*branch) - 1] : nullptr;
        const RecordLayout& known =
            layouts_[below != nullptr ? below->layout : static_cast<std::size_t>(*branch) - 1];
        std::optional<Fork> fork = fork_between(known, added);
        if (fork && (below == nullptr || fork->octet < below->octet)) {
            // First, because adding a fork may move the one that holds the branch.
            branch_for(*fork, known) =
                std::exchange(*branch, static_cast<Branch>(-std::ssize(forks_) - 1));
            branch = &branch_for(forks_.emplace_back(*fork), added);
        } else if (below != nullptr && below->octet < added.size()) {
            branch = &branch_for(*below, added);
        } else {
            return false;
        }
    }
    *branch = static_cast<Branch>(added.index() + 1);
    return true;
}

const RecordLayout* ValidLayouts::learn(const Record& record) {
    const std::size_t size = record.octets().size();
    if (layouts_.size() == most_layouts || size < shortest_layout || size > longest_layout) {
        return nullptr;
    }
    const Bytes block = record.block().octets;
    if (const Branch known = *descend(block, record.offset_in_block());
        known > no_branch && layouts_[static_cast<std::size_t>(known) - 1].has_fixed_bits(
                                 block, record.offset_in_block())) {
        return nullptr;
    }
    if (is_decisive_.empty()) {
        is_decisive_ = decisive_elements(record.edition(), scope_);
    }
    RecordLayout added(record, is_decisive_, layouts_.size(), scope_);
    return insert(added, record.is_first_in_block()) ? &layouts_.emplace_back(std::move(added))
                                                     : nullptr;
}

}  // namespace northmark
