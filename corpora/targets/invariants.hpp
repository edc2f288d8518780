#pragma once

#include <optional>
#include <span>
#include <stdexcept>
#include <string_view>

#include "northmark/codec/catalog.hpp"
#include "northmark/codec/record.hpp"

// What must hold for any input, and what the targets share.
namespace northmark::fuzzing {

class BrokenInvariant : public std::logic_error {
public:
    using std::logic_error::logic_error;
};

/// Throws `BrokenInvariant` with `claim` unless it holds.
void require(bool holds, std::string_view claim);

/// The result of `read`, or nothing when it throws a `Refusal`, which must give a cause.
template <typename Refusal, typename Read>
auto unless_refused(const Read& read) -> std::optional<decltype(read())> {
    try {
        return read();
    } catch (const Refusal& refusal) {
        require(*refusal.what() != '\0', "a refusal gives its cause");
        return std::nullopt;
    }
}

[[nodiscard]] inline std::string_view as_text(Bytes input) {
    return {reinterpret_cast<const char*>(input.data()), input.size()};
}

[[nodiscard]] const Catalog& built_in_definitions();

/// Every edition of the category, and the newest one with each other expansion.
[[nodiscard]] std::vector<const Edition*> editions_of(const Catalog& catalog, Category category);

/// A few fixed records of the newest edition of each of a few categories, sparse and full.
[[nodiscard]] std::span<const Record> sample_records();

/// The records follow each other, faults lie inside the block, the checker's fast paths agree with
/// checking each element, and a copy through `RecordBuilder` keeps the octets.
void require_valid_reading(const Edition& edition, const Block& block);

/// Each record's JSON line encodes to the same octets. `edition` is one of `catalog`.
void require_round_trip(const Catalog& catalog, const Edition& edition, const Block& block);

}  // namespace northmark::fuzzing
