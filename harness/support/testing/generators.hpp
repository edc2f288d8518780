#pragma once

#include <ostream>

#include <rapidcheck.h>

#include "harness/support/testing/editions.hpp"
#include "northmark/codec/random_record.hpp"

// RapidCheck generators. A record is a list of values, so a failure shrinks to the fields at fault.
namespace northmark::testing {

enum class Values : std::uint8_t {
    any,    ///< Anything that fits the bits. The other elements of an item are zero.
    legal,  ///< Nothing that breaks a rule of a field. The other elements are at their lowest.
};

struct DrawnRecord {
    std::vector<Assignment> values;  ///< Those that are in the record, each once.
    Buffer block;                    ///< The record, as a block of its own.
};

std::ostream& operator<<(std::ostream& out, const DrawnRecord& record);

[[nodiscard]] rc::Gen<DrawnRecord> records_of(const Edition& edition, Values values);

/// One block that holds all of `records`, which are of one edition.
[[nodiscard]] Buffer block_of(const Edition& edition, const std::vector<DrawnRecord>& records);

/// `rc::check`, with a fixed seed and `cases` cases unless the variable RC_PARAMS is set.
template <typename Property>
[[nodiscard]] bool holds(const std::string& name, int cases, Property property) {
    // RapidCheck reads the variable once, and CTest runs each test as a process of its own.
    ::setenv("RC_PARAMS", ("seed=2026 max_success=" + std::to_string(cases)).c_str(), 0);
    return rc::check(name, property);
}

}  // namespace northmark::testing
