#pragma once

#include <memory>
#include <string>
#include <vector>

#include "harness/values/record_format.hpp"

namespace northmark {

/// JSON lines: one object a record, which `JsonEncoder` turns back into the same octets.
class JsonFormat : public RecordFormat {
public:
    /// `adds_mode_s` adds the key "mode_s" to a record whose registers say something.
    explicit JsonFormat(bool adds_mode_s = false);
    ~JsonFormat() override;

    void write(const RecordPlace& place, const Record& record, TextBuffer& out) override;

    /// Just the object that a line has under "items".
    [[nodiscard]] std::string items(const Record& record);

private:
    struct Plan;
    class ItemWriter;

    Plan& plan_for(const Edition& edition);
    [[gnu::noinline]] Plan& add_plan(const Edition& edition);

    bool adds_mode_s_;
    std::vector<std::unique_ptr<Plan>> plans_;
};

}  // namespace northmark
