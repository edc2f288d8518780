#include "harness/bench/templated_records.hpp"

#include "northmark/codec/visit.hpp"

namespace northmark::bench {

TemplatedRecords::TemplatedRecords(const Workload& workload) {
    workload.for_each_record([this](const Record& record) {
        if (records_.size() >= most_records || numbers_.size() + raws_.size() >= most_values) {
            return;
        }
        if (const RecordTemplate* layout = template_for(record)) {
            add(record, *layout);
        }
    });
}

const RecordTemplate* TemplatedRecords::template_for(const Record& record) {
    RecordTemplate made(record);
    const std::pair key(&record.edition(), to_hex(made.blank()));
    if (templates_.size() >= most_templates && !templates_.contains(key)) {
        return nullptr;
    }
    return &templates_.try_emplace(key, std::move(made)).first->second;
}

void TemplatedRecords::add(const Record& record, const RecordTemplate& layout) {
    std::span<const Field* const> number_fields = layout.number_fields();
    std::span<const Field* const> raw_fields = layout.raw_fields();
    for_each_value(record, [&](const Value& value) {
        if (!number_fields.empty() && number_fields.front() == &value.field()) {
            numbers_.push_back(value.number());
            number_fields = number_fields.subspan(1);
        } else if (!raw_fields.empty() && raw_fields.front() == &value.field()) {
            raws_.push_back(value.raw());
            raw_fields = raw_fields.subspan(1);
        }
    });
    records_.push_back(&layout);
    append(octets_, record.octets());
}

bool TemplatedRecords::encodes_back() {
    encoded_.clear();
    std::span<const double> numbers = numbers_;
    std::span<const std::uint64_t> raws = raws_;
    for (const RecordTemplate* layout : records_) {
        const std::size_t number_count = layout->number_fields().size();
        const std::size_t raw_count = layout->raw_fields().size();
        if (layout->append_to(encoded_, numbers.first(number_count), raws.first(raw_count))) {
            return false;
        }
        numbers = numbers.subspan(number_count);
        raws = raws.subspan(raw_count);
    }
    return are_same_octets(encoded_, octets_);
}

}  // namespace northmark::bench
