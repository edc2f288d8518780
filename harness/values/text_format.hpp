#pragma once

#include <map>
#include <memory>
#include <string>

#include "harness/values/record_format.hpp"

namespace northmark {

/// For people: a heading for each record and item, then a line for each element, with its unit or
/// its code's label, and with what BDS registers and Mode C replies mean.
class TextFormat : public RecordFormat {
public:
    TextFormat();
    ~TextFormat() override;

    void write(const RecordPlace& place, const Record& record, TextBuffer& out) override;

private:
    struct Plan;
    class RecordLines;

    void write_capture_time(CaptureTime time, TextBuffer& out);

    std::map<const Edition*, std::unique_ptr<Plan>> plans_;
    std::optional<CaptureTime> second_;  ///< That of the last record, and its text.
    std::string second_text_;
};

}  // namespace northmark
