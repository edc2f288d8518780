#pragma once

#include <string>

#include "harness/values/templated_format.hpp"

namespace northmark {

/// JSON lines: one object a record, which `JsonEncoder` turns back into the same octets.
class JsonFormat : public TemplatedFormat {
public:
    /// `adds_mode_s` adds the key "mode_s" to a record whose registers say something.
    explicit JsonFormat(bool adds_mode_s = false) : adds_mode_s_(adds_mode_s) {}

    /// Just the object that a line has under "items".
    [[nodiscard]] static std::string items(const Record& record);

private:
    void build(const Row& sample, values_detail::LayoutText& text) const override;
    void write_opening(const RecordPlace& place, TextBuffer& out) const override;
    [[nodiscard]] bool needs_records() const override { return adds_mode_s_; }

    bool adds_mode_s_;
};

}  // namespace northmark
