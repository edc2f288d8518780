#include "harness/compare/diff/detail/field_differences.hpp"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "harness/compare/diff/detail/leaves.hpp"

namespace northmark::diff_detail {
namespace {

constexpr std::size_t longest_shown_octets = 32;

std::string shown_octets(Bytes octets) {
    if (octets.empty()) {
        return "absent";
    }
    const bool is_long = octets.size() > longest_shown_octets;
    return is_long ? to_hex(octets.first(longest_shown_octets)) + "..." : to_hex(octets);
}

std::string shown_value(const Leaf* leaf) {
    if (leaf == nullptr) {
        return "absent";
    }
    if (!leaf->is_number) {
        return '"' + leaf->text + '"';
    }
    const std::string& unit = leaf->field->structure->unit;
    return format_number(leaf->number) + (unit.empty() ? "" : " " + unit);
}

/// Long data is shown from shortly before its first difference.
FieldDifference octet_difference(std::string_view path, Bytes a, Bytes b) {
    constexpr std::size_t context = 4;
    const auto common = static_cast<std::size_t>(std::ranges::mismatch(a, b).in1 - a.begin());
    if (common < longest_shown_octets) {
        return {std::string(path), shown_octets(a), shown_octets(b)};
    }
    const std::size_t skipped = common - context;
    return {fmt::format("{}[{}...]", path, skipped), shown_octets(a.subspan(skipped)),
            shown_octets(b.subspan(skipped))};
}

bool count_as_equal(const Leaf* a, const Leaf* b) {
    return a != nullptr && b != nullptr && a->is_number == b->is_number && a->text == b->text &&
           a->rule->accepts(a->number, b->number);
}

std::vector<FieldDifference> value_differences(const std::vector<Leaf>& a,
                                               const std::vector<Leaf>& b) {
    struct Repetitions {
        std::vector<const Leaf*> in_a;
        std::vector<const Leaf*> in_b;
    };
    std::map<std::string_view, Repetitions> paths;
    for (const Leaf& leaf : a) {
        if (!leaf.rule->is_ignored) {
            paths[leaf.field->path].in_a.push_back(&leaf);
        }
    }
    for (const Leaf& leaf : b) {
        if (!leaf.rule->is_ignored) {
            paths[leaf.field->path].in_b.push_back(&leaf);
        }
    }

    std::vector<FieldDifference> differences;
    for (auto& [path, values] : paths) {
        const std::size_t count = std::max(values.in_a.size(), values.in_b.size());
        values.in_a.resize(count);
        values.in_b.resize(count);
        for (std::size_t index = 0; index < count; ++index) {
            if (!count_as_equal(values.in_a[index], values.in_b[index])) {
                differences.push_back(
                    {count > 1 ? fmt::format("{}[{}]", path, index) : std::string(path),
                     shown_value(values.in_a[index]), shown_value(values.in_b[index])});
            }
        }
    }
    return differences;
}

/// A record with its values, and what is left of it without them.
class DissectedRecord {
public:
    DissectedRecord(const ComparedRecord& compared, FieldRules& rules)
        : record_(compared.decode()), leaves_(leaves_of(record_, rules)) {}

    [[nodiscard]] const Record& record() const { return record_; }
    [[nodiscard]] const std::vector<Leaf>& leaves() const { return leaves_; }

    [[nodiscard]] std::ptrdiff_t fspec_padding() const {
        const Bytes fspec = record_.fspec();
        const auto has_item = [](std::byte octet) { return octet > std::byte{1}; };
        return std::find_if(fspec.rbegin(), fspec.rend(), has_item) - fspec.rbegin();
    }

    [[nodiscard]] bool is_compared_exactly() const {
        return std::ranges::none_of(leaves_, [](const Leaf& leaf) {
            return leaf.rule->is_ignored || leaf.rule->tolerance > 0;
        });
    }

    /// The field and the width of each value in an item.
    [[nodiscard]] auto layout_of(const Field& item) const {
        std::vector<std::pair<const Field*, std::size_t>> layout;
        for (const Leaf& leaf : leaves_) {
            if (leaf.field->item == item.item) {
                layout.emplace_back(leaf.field, leaf.bits);
            }
        }
        return layout;
    }

    /// The item's octets with all its values zeroed: its spare bits, indicators and unknown parts.
    [[nodiscard]] Buffer residue_of(const Field& item) const {
        const Bytes octets = record_.octets(item);
        Buffer residue(octets.begin(), octets.end());
        if (octets.empty()) {
            return residue;
        }
        const auto first = static_cast<std::size_t>(octets.data() - record_.block().octets.data());
        for (const Leaf& leaf : leaves_) {
            if (leaf.bit < first * 8 || leaf.bit + leaf.bits > (first + octets.size()) * 8) {
                continue;
            }
            for (std::size_t bit = leaf.bit; bit < leaf.bit + leaf.bits; ++bit) {
                residue[bit / 8 - first] &= ~(std::byte{0x80} >> (bit % 8));
            }
        }
        return residue;
    }

private:
    Record record_;
    std::vector<Leaf> leaves_;
};

/// For two records of one edition whose values count as equal.
std::vector<FieldDifference> encoding_differences(const DissectedRecord& a,
                                                  const DissectedRecord& b, FieldRules& rules) {
    std::vector<FieldDifference> differences;
    const auto add = [&](std::string_view where, Bytes in_a, Bytes in_b) {
        differences.push_back(
            octet_difference(fmt::format("{} ({})", where, encoding_path), in_a, in_b));
    };
    if (a.fspec_padding() != b.fspec_padding()) {
        add("FSPEC", a.record().fspec(), b.record().fspec());
    }
    const Edition& edition = a.record().edition();
    for (const Field& item : edition.items()) {
        const Bytes in_a = a.record().octets(item);
        const Bytes in_b = b.record().octets(item);
        // Where the layouts differ, an ignored part has come or gone and taken its bits along.
        if (!std::ranges::equal(in_a, in_b) && !rules.of(edition)[item.index].is_ignored &&
            a.layout_of(item) == b.layout_of(item) && a.residue_of(item) != b.residue_of(item)) {
            add(item.path, in_a, in_b);
        }
    }
    if (differences.empty() && a.is_compared_exactly() && b.is_compared_exactly()) {
        add("record", a.record().octets(), b.record().octets());
    }
    return differences;
}

/// For two records that are otherwise the same, and so have their sources from their blocks.
std::vector<FieldDifference> source_differences(const ComparedRecord& a, const ComparedRecord& b,
                                                FieldRules& rules) {
    if (a.source() == b.source() || a.edition() == nullptr) {
        return {};
    }
    const auto is_exact = [&](const Field* field) {
        const FieldRule& rule = rules.of(*a.edition())[field->index];
        return !rule.is_ignored && rule.tolerance == 0;
    };
    if (!std::ranges::all_of(a.edition()->fields_with(Role::sac), is_exact) ||
        !std::ranges::all_of(a.edition()->fields_with(Role::sic), is_exact)) {
        return {};
    }
    const auto shown = [](const std::optional<Source>& source) {
        return source ? to_string(*source) : "absent";
    };
    return {{"source", shown(a.source()), shown(b.source())}};
}

std::vector<FieldDifference> own_differences(const ComparedRecord& a, const ComparedRecord& b,
                                             FieldRules& rules) {
    if (a.is_identical_to(b)) {
        return {};
    }
    if (a.edition() == nullptr || b.edition() == nullptr) {
        return {octet_difference("octets", a.octets(), b.octets())};
    }
    const DissectedRecord in_a(a, rules);
    const DissectedRecord in_b(b, rules);
    std::vector<FieldDifference> differences = value_differences(in_a.leaves(), in_b.leaves());
    if (differences.empty() && a.edition() == b.edition() && !rules.ignores_encoding()) {
        return encoding_differences(in_a, in_b, rules);
    }
    return differences;
}

}  // namespace

std::vector<FieldDifference> field_differences(const ComparedRecord& a, const ComparedRecord& b,
                                               FieldRules& rules) {
    std::vector<FieldDifference> differences = own_differences(a, b, rules);
    return differences.empty() ? source_differences(a, b, rules) : differences;
}

}  // namespace northmark::diff_detail
