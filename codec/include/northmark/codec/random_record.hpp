#pragma once

#include <random>
#include <string>
#include <variant>
#include <vector>

#include "northmark/codec/record_builder.hpp"

namespace northmark {

/// One value that was put into a record: raw bits, or a string as `RecordBuilder::set` takes it.
struct Assignment {
    const Field* field = nullptr;
    std::size_t repetition = 0;
    std::variant<std::uint64_t, std::string> value;
};

struct RandomOptions {
    enum class Values : std::uint8_t {
        legal,    ///< Anything that breaks no rule, the ends of each range more often.
        lowest,   ///< The lowest legal value of each element.
        highest,  ///< The highest.
        any,      ///< Anything that fits the bits.
    };

    Values values = Values::legal;
    /// How likely an item, a subfield or a further part of an extended item is. 1 gives them all.
    double density = 0.5;
    std::size_t most_repetitions = 3;
};

/// Sets every element of an item or a subfield, and appends what it set to `assignments`. Values
/// that depend on a selector follow what `builder` holds. A seed gives the same on any platform.
void fill_randomly(RecordBuilder& builder, const Field& unit, std::mt19937_64& random,
                   const RandomOptions& options, std::vector<Assignment>& assignments);

/// Starts `builder` over with random items of one UAP. Presence rules are not looked at.
std::vector<Assignment> random_record(RecordBuilder& builder, std::mt19937_64& random,
                                      const RandomOptions& options = {});

}  // namespace northmark
