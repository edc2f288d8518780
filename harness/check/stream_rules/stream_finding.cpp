#include "harness/check/stream_rules/stream_finding.hpp"

#include "northmark/codec/field.hpp"

namespace northmark {

std::string_view StreamFinding::path() const {
    return field == nullptr ? std::string_view() : std::string_view(field->path);
}

Explanation explain(const StreamFinding& finding) {
    return finding.describe(finding.figures);
}

}  // namespace northmark
