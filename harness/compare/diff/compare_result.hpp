#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace northmark {

struct FieldDifference {
    std::string path;  ///< "I010/042/X", "I048/250/BDS1[2]", or "octets" for undecoded data.
    std::string in_a;  ///< The value with its unit, or "absent".
    std::string in_b;
};

struct ComparedPlace {
    std::uint64_t packet = 0;
    std::uint64_t offset = 0;
};

/// A pair that differs, or a record that only one side has.
struct RecordDifference {
    std::optional<ComparedPlace> in_a;
    std::optional<ComparedPlace> in_b;
    std::string what;  ///< "CAT010 0/7, time 32 s, track 12"
    std::vector<FieldDifference> fields;
};

/// Data that cannot be decoded counts as one record for each block.
struct CompareResult {
    std::uint64_t same = 0;
    std::uint64_t changed = 0;
    std::uint64_t missing = 0;    ///< Only in A.
    std::uint64_t extra = 0;      ///< Only in B.
    std::uint64_t undecoded = 0;  ///< On both sides together.
    /// How many pairs differ at each path.
    std::map<std::string, std::uint64_t> changed_by_path;
    std::vector<RecordDifference> listed;  ///< The first ones.

    [[nodiscard]] std::uint64_t records_in_a() const { return same + changed + missing; }
    [[nodiscard]] std::uint64_t records_in_b() const { return same + changed + extra; }
    [[nodiscard]] std::uint64_t differences() const { return changed + missing + extra; }
    /// Two sides without a record are not equal: nothing was compared.
    [[nodiscard]] bool is_equal() const { return same > 0 && differences() == 0; }
};

/// What the two sides are called in text.
struct SideNames {
    std::string a = "A";
    std::string b = "B";
};

// Both are safe for a terminal.

/// "998 records same, 1 changed, 1 missing from B, 0 extra in B"
[[nodiscard]] std::string summary_of(const CompareResult& result, const SideNames& names = {});

/// The listed differences and the counts by path, on several lines. Empty when there are none.
[[nodiscard]] std::string differences_of(const CompareResult& result, const SideNames& names = {});

}  // namespace northmark
