#pragma once

#include <map>
#include <vector>

#include "harness/bench/workload.hpp"
#include "northmark/codec/record_builder.hpp"

namespace northmark::bench {

/// The first records of a workload as physical values, to be set one by one. It leaves out records
/// that their values do not fully describe: those with padding, set spare bits, RFS, opaque
/// content, an empty item or a field over 64 bits.
class BuiltRecords {
public:
    static constexpr std::size_t most_values = 2'000'000;

    explicit BuiltRecords(const Workload& workload);

    [[nodiscard]] Amount amount() const { return {records_.size(), octets_.size()}; }

    /// Encodes every record, and tells whether that gives the octets that the values came from.
    [[nodiscard]] bool encodes_back();

private:
    class Lister;

    struct ListedValue {
        const Field* field = nullptr;
        double number = 0;
        std::uint64_t raw = 0;  ///< In place of `number`, for text and hex digits.
        std::uint32_t repetition = 0;
        bool is_number = false;
    };
    struct ListedRecord {
        RecordBuilder* builder = nullptr;
        std::size_t values = 0;
    };

    void add(const Record& record);

    std::map<const Edition*, RecordBuilder> builders_;
    std::vector<ListedValue> values_;
    std::vector<ListedRecord> records_;
    Buffer octets_;
    Buffer encoded_;
};

}  // namespace northmark::bench
