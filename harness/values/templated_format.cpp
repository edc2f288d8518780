#include "harness/values/templated_format.hpp"

namespace northmark {

TemplatedFormat::Plan& TemplatedFormat::plan_for(const Edition& edition) {
    const auto found = plans_.find(&edition);
    return found != plans_.end()
               ? found->second
               : plans_.emplace(&edition, Plan{{edition, columns_of(edition)}}).first->second;
}

values_detail::LayoutText& TemplatedFormat::build_text(Plan& plan, const Row& row) {
    const std::optional<std::size_t> layout = row.places->layout;
    plan.texts.resize(std::max(plan.texts.size(), layout.value_or(0) + 1));
    values_detail::LayoutText& text = layout ? plan.texts[*layout] : unlisted_;
    text = {};
    build(row, text);
    text.finish();
    return text;
}

inline void TemplatedFormat::write_row(Plan& plan, const RecordPlace& place, const Row& row,
                                       TextBuffer& out) {
    const std::optional<std::size_t>& layout = row.places->layout;
    // The first row of a layout has been walked.
    const bool is_built = layout && (row.record == nullptr || (*layout < plan.texts.size() &&
                                                               plan.texts[*layout].is_finished()));
    write_opening(place, out);
    (is_built ? plan.texts[*layout] : build_text(plan, row)).write(place, row, out);
}

void TemplatedFormat::write(const RecordPlace& place, const Record& record, TextBuffer& out) {
    Plan& plan = plan_for(record.edition());
    write_row(plan, place, plan.reader.row_of(record), out);
}

WrittenBlock TemplatedFormat::write_block(const RecordPlace& place, const Edition& edition,
                                          const Block& block, TextBuffer& out) {
    if (needs_records()) {
        return RecordFormat::write_block(place, edition, block, out);
    }
    Plan& plan = plan_for(edition);
    std::uint64_t records = 0;
    auto fault = plan.reader.for_each_row(block, [&](const Row& row) {
        write_row(plan, place, row, out);
        ++records;
    });
    return {records, fault};
}

}  // namespace northmark
