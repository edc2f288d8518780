#pragma once

#include <map>
#include <vector>

#include "harness/bench/workload.hpp"
#include "northmark/codec/record_template.hpp"

namespace northmark::bench {

/// The first records of a workload as physical values, each with a template for its layout, as a
/// sender would have them.
class TemplatedRecords {
public:
    static constexpr std::size_t most_records = 100'000;
    static constexpr std::size_t most_values = 4'000'000;
    /// Records of further layouts are left out.
    static constexpr std::size_t most_templates = 10'000;

    explicit TemplatedRecords(const Workload& workload);

    [[nodiscard]] Amount amount() const { return {records_.size(), octets_.size()}; }

    /// Encodes every record, and tells whether that gives the octets that the values came from.
    [[nodiscard]] bool encodes_back();

private:
    const RecordTemplate* template_for(const Record& record);
    void add(const Record& record, const RecordTemplate& layout);

    std::map<std::pair<const Edition*, std::string>, RecordTemplate> templates_;
    std::vector<const RecordTemplate*> records_;
    std::vector<double> numbers_;
    std::vector<std::uint64_t> raws_;
    Buffer octets_;
    Buffer encoded_;
};

}  // namespace northmark::bench
