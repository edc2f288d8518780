#include "harness/compare/diff/detail/leaves.hpp"

#include "northmark/codec/visit.hpp"

namespace northmark::diff_detail {
namespace {

struct LeafCollector : RecordVisitor {
    Bytes block;
    const std::vector<FieldRule>& rules;
    std::vector<Leaf> leaves;

    void element(const Value& value) {
        const Field& field = value.field();
        const bool is_number = !field.is_text() && !field.is_hex();
        leaves.push_back({.field = &field,
                          .rule = &rules[field.index],
                          .is_number = is_number,
                          .number = is_number ? value.number() : 0,
                          .text = is_number ? "" : value.text(),
                          .bit = value.bit(),
                          .bits = field.bits});
    }

    void opaque(const Field& field, Bytes content) {
        leaves.push_back({.field = &field,
                          .rule = &rules[field.index],
                          .text = to_hex(content),
                          .bit = static_cast<std::size_t>(content.data() - block.data()) * 8,
                          .bits = content.size() * 8});
    }
};

/// `block` holds a record of the leaf's layout, at the same place.
void read_again(Leaf& leaf, Bytes block) {
    const Value value(*leaf.field, block, leaf.bit);
    if (leaf.is_number) {
        leaf.number = value.number();
    } else if (leaf.field->shape == Shape::element) {
        leaf.text = value.text();
    } else {
        leaf.text = to_hex(block.subspan(leaf.bit / 8, leaf.bits / 8));
    }
}

}  // namespace

std::vector<Leaf> leaves_of(const Record& record, FieldRules& rules) {
    constexpr std::size_t usual_count = 64;
    LeafCollector collector{{}, record.block().octets, rules.of(record.edition()), {}};
    collector.leaves.reserve(usual_count);
    visit(record, collector);
    return std::move(collector.leaves);
}

const std::vector<Leaf>& LeafReader::read(const ComparedRecord& record) {
    auto found = editions_.find(record.edition());
    if (found == editions_.end()) {
        found = editions_.emplace(record.edition(), Layouts{{*record.edition(), {}}}).first;
    }
    Layouts& layouts = found->second;
    std::vector<Leaf>* leaves = &unlisted_;
    layouts.reader.for_each_row(record.block(), [&](const Row& row) {
        if (const auto layout = row.places->layout) {
            layouts.leaves.resize(std::max(layouts.leaves.size(), *layout + 1));
            leaves = &layouts.leaves[*layout];
        }
        if (row.record != nullptr) {
            *leaves = leaves_of(*row.record, rules_);
            return;
        }
        for (Leaf& leaf : *leaves) {
            read_again(leaf, row.block);
        }
    });
    return *leaves;
}

}  // namespace northmark::diff_detail
