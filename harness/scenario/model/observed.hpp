#pragma once

#include "harness/compare/diff/compared_record.hpp"
#include "harness/records/field_path.hpp"
#include "harness/records/selection/selection.hpp"
#include "harness/scenario/model/pattern.hpp"

namespace northmark::scenarios {

/// A record, or a line of text, as it went over a channel. It is valid during the call it goes to.
struct Observed {
    Duration time{0};  ///< Scenario time.
    std::uint64_t packet = 0;
    const Record* record = nullptr;  ///< Null for a line.
    std::string_view line;           ///< Without its line end.
};

/// A copy of what was observed.
class Kept {
public:
    explicit Kept(const Observed& observed);

    [[nodiscard]] Duration time() const { return time_; }
    /// Of the record or the line.
    [[nodiscard]] Bytes octets() const;
    [[nodiscard]] std::size_t footprint() const { return sizeof *this + octets().size() + 24; }
    /// `storage` must outlive the result.
    [[nodiscard]] Observed view(std::optional<Record>& storage) const;

private:
    Duration time_;
    std::uint64_t packet_;
    std::optional<ComparedRecord> record_;
    std::string line_;
};

[[nodiscard]] Bytes octets_of(const Observed& observed);
/// Equal for equal octets of one category. A million collide once in thirty million runs.
[[nodiscard]] std::uint64_t hash_of(const Observed& observed);

/// "at 1.5 s, packet 12: CAT010 {...}"
[[nodiscard]] std::string to_string(const Observed& observed);
[[nodiscard]] std::string to_string(const Kept& kept);

/// Which records or lines of a channel take part.
struct Filter {
    Selection selection;
    std::optional<Pattern> pattern;

    [[nodiscard]] bool admits(const Observed& observed) const {
        return observed.record != nullptr ? selection.admits(*observed.record)
                                          : !pattern || pattern->matches(observed.line);
    }
};

/// One value of a record's field, or of a pattern's group.
struct FieldValue {
    std::optional<Value> value;    ///< Of a record.
    std::optional<double> number;  ///< Absent for text and hex digits.
    /// Equal for equal values, whatever holds them: a number, or a text without its padding.
    std::string spelling;
    double step = 0;  ///< Between neighbouring values, where a number may have been rounded.
    std::string_view unit;
};

[[nodiscard]] std::string describe(const FieldValue& value);

/// A field path, or a named group of a pattern.
struct FieldName {
    std::string text;
    std::optional<FieldPath> path;
    std::optional<Pattern> pattern;
    int group = 0;
    std::string unit;                ///< Of a group, if the scenario states one.
    const Field* partner = nullptr;  ///< The field that a group stands for, and is read like.

    /// Every value that the record or line has under this name: none in another category.
    [[nodiscard]] std::vector<FieldValue> values_in(const Observed& observed) const;
};

/// The values of `names`, joined. Empty unless it has them all.
[[nodiscard]] std::optional<std::string> key_of(const std::vector<FieldName>& names,
                                                const Observed& observed);

}  // namespace northmark::scenarios
