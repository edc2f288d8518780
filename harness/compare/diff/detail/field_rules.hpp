#pragma once

#include <map>
#include <vector>

#include "harness/compare/diff/compare_options.hpp"
#include "northmark/codec/edition.hpp"

namespace northmark::diff_detail {

/// What the options say about one field.
struct FieldRule {
    const Field* field = nullptr;
    bool is_key = false;
    bool is_ignored = false;
    double tolerance = 0;
    std::uint64_t path_hash = 0;

    /// Whether two values of the field count as equal.
    [[nodiscard]] bool accepts(double left, double right) const {
        return is_within(*field, left, right, tolerance);
    }
};

/// The options, worked out once for each edition that is met.
class FieldRules {
public:
    /// The options must outlive it.
    explicit FieldRules(const CompareOptions& options);

    /// At each `Field::index`, and valid as long as this object.
    [[nodiscard]] const std::vector<FieldRule>& of(const Edition& edition);
    [[nodiscard]] bool ignores_encoding() const { return ignores_encoding_; }

private:
    const CompareOptions& options_;
    bool ignores_encoding_;
    std::map<const Edition*, std::vector<FieldRule>> editions_;
};

}  // namespace northmark::diff_detail
