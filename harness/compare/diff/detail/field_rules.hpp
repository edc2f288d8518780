#pragma once

#include <map>
#include <vector>

#include "harness/compare/diff/compare_options.hpp"
#include "northmark/codec/edition.hpp"

namespace northmark::diff_detail {

/// What the options say about one field.
struct FieldRule {
    bool is_key = false;
    bool is_ignored = false;
    double tolerance = 0;
    double period = 0;  ///< After which the value wraps, as an angle does; 0 if it does not.
    std::uint64_t path_hash = 0;

    /// Whether two values of the field count as equal.
    [[nodiscard]] bool accepts(double left, double right) const;
};

/// A tolerance on an item leaves out its flags and codes, which have no distance.
[[nodiscard]] bool covers(const FieldTolerance& tolerance, const Field& field);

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
