#include "northmark/codec/columns.hpp"

#include <algorithm>
#include <cstring>

namespace northmark {

namespace {

/// All ones is a NaN, and can be written by `memset`.
void mark_absent(std::span<double> values) {
    if (!values.empty()) {
        std::memset(values.data(), 0xFF, values.size_bytes());
    }
}

Row row_in_place(const Record& record) {
    return {.words = record.octets().data(),
            .block = record.block().octets,
            .begin = record.offset_in_block(),
            .size = record.octets().size(),
            .inherited_source =
                record.edition().definition().inherits_source ? record.source() : std::nullopt,
            .record = &record};
}

}  // namespace

Column Column::of(const Edition& edition, std::string_view path, std::size_t repetition) {
    return {{&edition.field(path)}, repetition};
}

Column Column::of(const Edition& edition, Role role) {
    const auto fields = edition.fields_with(role);
    return {{fields.begin(), fields.end()}};
}

std::vector<Column> all_columns(const Edition& edition, std::size_t repetitions) {
    std::vector<Column> columns;
    for (const Field& field : edition.fields()) {
        if (field.shape != Shape::element) {
            continue;
        }
        const std::size_t count = field.is_repeated() ? repetitions : 1;
        for (std::size_t repetition = 0; repetition < count; ++repetition) {
            columns.push_back({{&field}, repetition});
        }
    }
    return columns;
}

ColumnReader::ColumnReader(const Edition& edition, std::vector<Column> columns,
                           UnitFactor unit_factor)
    : edition_(&edition),
      columns_(std::move(columns)),
      unit_factor_(unit_factor),
      factors_(edition.fields().size(), unit_factor != nullptr ? 0 : 1),
      inherits_source_(edition.definition().inherits_source) {
    columns_.push_back(Column::of(edition, Role::sac));
    columns_.push_back(Column::of(edition, Role::sic));
}

ColumnPlaces ColumnReader::places_in(const Record& sample) const {
    ColumnPlaces places{std::vector<ColumnPlace>(columns_.size())};
    for (std::uint32_t column = 0; column < columns_.size(); ++column) {
        for (const Field* wanted : columns_[column].fields) {
            const auto value = sample.get(*wanted, columns_[column].repetition);
            if (!value) {
                continue;
            }
            const Field& field = value->field();
            double& factor = factors_[field.index];
            factor = factor == 0 && unit_factor_ != nullptr ? unit_factor_(field) : factor;
            ColumnPlace& place = places.by_column[column] = ColumnPlace::of(*value, sample);
            place.column = column;
            place.scale *= factor;
            if (column < column_count()) {
                places.present.push_back(place);
            }
            break;
        }
    }
    return places;
}

Row Row::of(const Record& record, Buffer& padded) {
    Row row = row_in_place(record);
    padded.assign(word_octets, std::byte{0});
    append(padded, record.octets());
    row.words = padded.data() + word_octets;
    return row;
}

Row ColumnReader::row_of(const Record& record) {
    Row row = row_in_place(record);
    const RecordLayout* layout = layouts_.find(record.block(), row.begin);
    if (layout == nullptr && !length_fault(record)) {
        layout = layouts_.learn(record);
        if (layout != nullptr) {
            places_.emplace_back(places_in(record)).layout = layout->index();
        }
    }
    if (layout != nullptr) {
        row.places = &places_[layout->index()];
        return row;
    }
    unlisted_ = places_in(record);
    row = Row::of(record, padded_);
    row.places = &unlisted_;
    return row;
}

std::optional<Fault> ColumnReader::walk_from(const Block& block, std::size_t begin,
                                             const std::function<void(const Row&)>& take) {
    return for_each_record(*edition_, block,
                           [&](const Record& record) {
                               if (record.offset() >= block.offset + begin) {
                                   take(row_of(record));
                               }
                           })
        .fault;
}

[[gnu::flatten]] std::optional<Fault> ColumnTable::append(const Block& block) {
    return reader_->for_each_row(block, [this](const Row& row) {
        if (rows_ == room_) [[unlikely]] {
            grow();
        }
        double* const cells = values_.data() + rows_++;
        const std::size_t room = room_;
        const std::byte* const words = row.words;
        for (const ColumnPlace& place : row.places->present) {
            cells[place.column * room] = Cell{&place, place.count_in(words)}.number();
        }
    });
}

void ColumnTable::clear() {
    for (std::size_t index = 0; index < reader_->column_count(); ++index) {
        mark_absent(std::span(values_).subspan(index * room_, rows_));
    }
    rows_ = 0;
}

void ColumnTable::grow() {
    // No power of two, at which all columns would compete for the same lines of the cache.
    const std::size_t room = 2 * room_ + 72;
    std::vector<double> values(room * reader_->column_count());
    mark_absent(values);
    for (std::size_t index = 0; index < reader_->column_count(); ++index) {
        std::ranges::copy(column(index), values.data() + index * room);
    }
    values_ = std::move(values);
    room_ = room;
}

}  // namespace northmark
