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

}  // namespace

std::vector<Leaf> leaves_of(const Record& record, FieldRules& rules) {
    constexpr std::size_t usual_count = 64;
    LeafCollector collector{{}, record.block().octets, rules.of(record.edition()), {}};
    collector.leaves.reserve(usual_count);
    visit(record, collector);
    return std::move(collector.leaves);
}

}  // namespace northmark::diff_detail
