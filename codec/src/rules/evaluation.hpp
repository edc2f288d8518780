#pragma once

#include <cmath>
#include <vector>

#include "northmark/codec/places.hpp"
#include "northmark/codec/record.hpp"

namespace northmark::detail {

/// A field that an evaluation has read.
struct OperandUse {
    const Field* element;
    std::size_t bit;  ///< From the FSPEC.
    /// The counts for which the evaluation would have gone the same way. Only the one that was
    /// read, unless it was compared with numbers alone.
    CountRange alike;
    bool is_compared;
};

/// The fields of one expression in one record.
struct OperandValues {
    const Operands& operands;
    Bytes block;
    std::size_t record_begin;                 ///< In octets.
    std::vector<OperandUse>* uses = nullptr;  ///< If set, it gets what is read.
    /// If set, by slot: one with a field reads the first repetition in one load. Not with `uses`.
    const ColumnPlace* places = nullptr;
};

enum class Truth : std::uint8_t { no, yes, unknown };

struct Decision {
    Truth truth = Truth::unknown;
    std::size_t repetition = 0;  ///< The one that decided.
};

[[nodiscard]] Operands locate_operands(const CompiledExpression& expression, const Record& record);

/// NaN stands for unknown.
[[nodiscard]] double value_of(const RuleExpression& expression, const OperandValues& values,
                              std::size_t repetition);

/// Over all repetitions: `decisive` if any gives that, else the opposite if any is known.
[[nodiscard]] Decision decide(const CompiledExpression& expression, const OperandValues& values,
                              Truth decisive);
[[nodiscard]] Decision decide(const CompiledExpression& expression, const Record& record,
                              Truth decisive);

}  // namespace northmark::detail
