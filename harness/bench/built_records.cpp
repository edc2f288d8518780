#include "harness/bench/built_records.hpp"

#include "northmark/codec/extents.hpp"
#include "northmark/codec/visit.hpp"

namespace northmark::bench {

class BuiltRecords::Lister : public RecordVisitor {
public:
    Lister(const Record& record, std::vector<ListedValue>& values)
        : record_(record), values_(values) {}

    [[nodiscard]] bool describes_record() const { return describes_record_; }

    void open_object(const Field& /*field*/) { is_empty_ = true; }
    void close_object(const Field& /*field*/) { describes_record_ &= !is_empty_; }
    void open_array(const Field& field) {
        is_empty_ = true;
        describes_record_ &= field.item != rfs_item;
    }
    void close_array(const Field& field) { close_object(field); }
    void opaque(const Field& /*field*/, Bytes /*content*/) { describes_record_ = false; }
    void irregular() { describes_record_ = false; }

    void element(const Value& value) {
        constexpr unsigned widest_exact_number = 50;
        const Field& field = value.field();
        is_empty_ = false;
        describes_record_ &= field.bits <= word_bits;
        values_.push_back({&field, value.number(), value.raw(), repetition_of(value),
                           !field.is_text() && field.bits <= widest_exact_number});
    }

private:
    [[nodiscard]] std::uint32_t repetition_of(const Value& value) const {
        const Field& field = value.field();
        if (!field.is_repeated()) {
            return 0;
        }
        const std::size_t begin = (value.bit() - field.bit_offset) / 8;
        return static_cast<std::uint32_t>((begin - record_.locate(*field.unit).begin) /
                                          field.unit->stride);
    }

    const Record& record_;
    std::vector<ListedValue>& values_;
    bool describes_record_ = true;
    bool is_empty_ = false;
};

BuiltRecords::BuiltRecords(const Workload& workload) {
    workload.for_each_record([this](const Record& record) {
        if (values_.size() < most_values) {
            add(record);
        }
    });
}

void BuiltRecords::add(const Record& record) {
    const std::size_t values_before = values_.size();
    Lister lister(record, values_);
    visit(record, lister);
    if (!lister.describes_record()) {
        values_.resize(values_before);
        return;
    }
    const Edition& edition = record.edition();
    RecordBuilder& builder = builders_.try_emplace(&edition, edition).first->second;
    records_.push_back({&builder, values_.size() - values_before});
    append(octets_, record.octets());
}

bool BuiltRecords::encodes_back() {
    encoded_.clear();
    std::span<const ListedValue> rest = values_;
    for (const ListedRecord& record : records_) {
        RecordBuilder& builder = *record.builder;
        builder.clear();
        for (const ListedValue& value : rest.first(record.values)) {
            if (value.is_number) {
                builder.set(*value.field, value.number, value.repetition);
            } else {
                builder.set_raw(*value.field, value.raw, value.repetition);
            }
        }
        rest = rest.subspan(record.values);
        if (builder.append_to(encoded_)) {
            return false;
        }
    }
    return are_same_octets(encoded_, octets_);
}

}  // namespace northmark::bench
