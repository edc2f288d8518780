#include "corpora/targets/fast_paths.hpp"

#include <algorithm>

#include "corpora/targets/invariants.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/columns.hpp"
#include "northmark/codec/record_template.hpp"
#include "northmark/codec/valid_layouts.hpp"
#include "northmark/codec/visit.hpp"

namespace northmark::fuzzing {
namespace {

void require_pass_if_known(ValidLayouts& layouts, const Edition& edition, const Block& block,
                           std::size_t begin) {
    const RecordLayout* layout = layouts.find(block, begin);
    if (layout == nullptr) {
        return;
    }
    RecordReader records(edition, block);
    const Record* record = records.next();
    while (record != nullptr && record->offset() < block.offset + begin) {
        record = records.next();
    }
    std::vector<Fault> faults;
    require(record != nullptr && record->octets().size() == layout->size() &&
                check_record(*record, faults) && faults.empty(),
            "a record that passes by its layout passes every rule");
    require(outcomes_of(*record) == layout->outcomes(),
            "and exercises the requirements that its layout does");
}

/// A few dozen bits, from a start that the record's content picks.
void try_flipped_bits(ValidLayouts& layouts, const Record& record, std::size_t begin) {
    constexpr std::size_t flips = 24;
    const std::size_t bits = record.octets().size() * 8;
    const std::size_t step = bits / flips + 1;
    Buffer octets(record.block().octets.begin(), record.block().octets.end());
    for (auto bit = std::to_integer<std::size_t>(record.octets().back()) % step; bit < bits;
         bit += step) {
        const std::byte mask = std::byte{0x80} >> bit % 8;
        octets[begin + bit / 8] ^= mask;
        require_pass_if_known(layouts, record.edition(), Block{octets}, begin);
        octets[begin + bit / 8] ^= mask;
    }
}

void require_faithful_template(const Record& record) {
    const RecordTemplate layout(record);
    std::vector<double> numbers;
    std::vector<std::uint64_t> raws;
    for_each_value(record, [&](const Value& value) {
        const auto is_next = [&](std::span<const Field* const> fields, std::size_t taken) {
            return taken < fields.size() && fields[taken] == &value.field();
        };
        if (is_next(layout.number_fields(), numbers.size())) {
            numbers.push_back(value.number());
        } else if (is_next(layout.raw_fields(), raws.size())) {
            raws.push_back(value.raw());
        }
    });
    Buffer written;
    require(
        !layout.append_to(written, numbers, raws) && std::ranges::equal(written, record.octets()),
        "a template writes its sample's octets");
}

}  // namespace

void require_valid_layouts(const Edition& edition, const Block& block) {
    ValidLayouts layouts;
    RecordReader records(edition, block);
    std::size_t begin = block_header_size;
    while (const Record* record = records.next()) {
        require_pass_if_known(layouts, edition, block, begin);
        std::vector<Fault> faults;
        check_record(*record, faults);
        if (faults.empty() && layouts.learn(*record) != nullptr) {
            try_flipped_bits(layouts, *record, begin);
        }
        begin += record->octets().size();
    }
    require_pass_if_known(layouts, edition, block, begin);
}

void require_faithful_columns(const Edition& edition, const Block& block) {
    const std::vector<Column> columns = all_columns(edition, 2);
    ColumnReader reader(edition, columns);
    const bool has_wide_source = std::ranges::any_of(edition.fields(), [](const Field& field) {
        const Role role = field.structure->role;
        return (role == Role::sac || role == Role::sic) && field.bits > widest_single_load;
    });
    // The second pass meets the layouts that the first has learnt.
    for (int pass = 0; pass < 2; ++pass) {
        RecordReader records(edition, block);
        std::size_t rows = 0;
        const auto fault = reader.for_each_row(block, [&](const Row& row) {
            const Record* record = records.next();
            require(record != nullptr && std::ranges::equal(row.octets(), record->octets()),
                    "a row is the next record");
            require(row.source() == record->source() || has_wide_source, "and has its source");
            for (std::size_t index = 0; index < columns.size(); ++index) {
                const auto value =
                    record->get(*columns[index].fields[0], columns[index].repetition);
                const Cell cell = row[index];
                require(value ? cell && &cell.field() == &value->field() &&
                                    row.value(index)->raw() == value->raw() &&
                                    (value->field().bits > 57 || cell.number() == value->number())
                              : !cell,
                        "a cell has its field's value");
            }
            ++rows;
        });
        std::size_t walked = 0;
        const auto end = for_each_record(edition, block, [&](const Record&) { ++walked; });
        require(rows == walked && fault.has_value() == end.fault.has_value(),
                "the rows end where the records do");
    }
}

void require_faithful_templates(const Edition& edition, const Block& block) {
    RecordReader records(edition, block);
    while (const Record* record = records.next()) {
        require_faithful_template(*record);
    }
}

}  // namespace northmark::fuzzing
