#pragma once

#include <string>

#include "harness/values/record_format.hpp"

namespace northmark {

/// A value for people, safe for a terminal: "31.75 m/s²", "1 (target report)", "\"DLH4AB  \"".
[[nodiscard]] std::string describe(const Value& value);

/// For people: a heading for each record and item, then a line for each element, with its unit or
/// its code's label, and with what BDS registers and Mode C replies mean.
class TextFormat : public RecordFormat {
public:
    void write(const RecordPlace& place, const Record& record, TextBuffer& out) override;
};

}  // namespace northmark
