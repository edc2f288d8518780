#pragma once

#include <map>

#include "harness/values/detail/layout_text.hpp"

namespace northmark {

/// A format that writes the text of each record layout once, and then only fills in the values.
class TemplatedFormat : public RecordFormat {
public:
    void write(const RecordPlace& place, const Record& record, TextBuffer& out) final;
    WrittenBlock write_block(const RecordPlace& place, const Edition& edition, const Block& block,
                             TextBuffer& out) final;

protected:
    /// Those that `build` finds in its row.
    [[nodiscard]] virtual std::vector<Column> columns_of(const Edition& /*edition*/) const {
        return {};
    }
    /// `sample` has its record.
    virtual void build(const Row& sample, values_detail::LayoutText& text) const = 0;
    /// Comes before the text of each record.
    virtual void write_opening(const RecordPlace& /*place*/, TextBuffer& /*out*/) const {}
    /// Whether its fillers need `Row::record`.
    [[nodiscard]] virtual bool needs_records() const { return false; }

private:
    struct Plan {
        ColumnReader reader;
        std::vector<values_detail::LayoutText> texts;  ///< By layout.
    };

    Plan& plan_for(const Edition& edition);
    void write_row(Plan& plan, const RecordPlace& place, const Row& row, TextBuffer& out);
    [[gnu::noinline]] values_detail::LayoutText& build_text(Plan& plan, const Row& row);

    std::map<const Edition*, Plan> plans_;
    values_detail::LayoutText unlisted_;  ///< For a record whose layout is not learnt.
};

}  // namespace northmark
