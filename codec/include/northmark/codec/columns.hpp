#pragma once

#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "northmark/codec/check.hpp"
#include "northmark/codec/places.hpp"
#include "northmark/codec/valid_layouts.hpp"

namespace northmark {

// Reads chosen fields from many records. Their places are worked out once for each layout of
// record, so that a further record of that layout is not walked.
//
//     ColumnReader reader(edition, {Column::of(edition, "040/RHO")});
//     ColumnTable table(reader);
//     while (const auto block = blocks.next()) { table.append(*block); }
//     for (const double range : table.column(0)) { ... }

/// What to read of each record: the first of `fields` that it has.
struct Column {
    std::vector<const Field*> fields;
    std::size_t repetition = 0;

    /// Throws as `Edition::field` does.
    [[nodiscard]] static Column of(const Edition& edition, std::string_view path,
                                   std::size_t repetition = 0);
    [[nodiscard]] static Column of(const Edition& edition, Role role);
};

/// A column for each element of the edition, and `repetitions` of them for one that is repeated.
[[nodiscard]] std::vector<Column> all_columns(const Edition& edition, std::size_t repetitions);

/// The places of all columns in one layout.
struct ColumnPlaces {
    std::vector<ColumnPlace> by_column;
    std::vector<ColumnPlace> present;
    /// Numbers the layouts that a reader has learnt, from 0. Empty for any other.
    std::optional<std::size_t> layout;
};

/// One value of a row. Of an element over 57 bits it has only the first 57: use `Row::value`.
struct Cell {
    const ColumnPlace* place = nullptr;  ///< Null when the record lacks the value.
    std::int64_t count = 0;

    explicit operator bool() const { return place != nullptr; }
    [[nodiscard]] const Field& field() const { return *place->field; }
    /// As `Value::number`.
    [[nodiscard]] double number() const {
        return static_cast<double>(count) * place->numerator / place->denominator;
    }
    /// In the reader's unit.
    [[nodiscard]] double scaled() const { return static_cast<double>(count) * place->scale; }
};

/// One record, seen through the columns. It borrows from its block and from its reader.
struct Row {
    const ColumnPlaces* places = nullptr;
    const std::byte* words = nullptr;  ///< The record, or a padded copy of a short one.
    Bytes block;
    std::size_t begin = 0;
    std::size_t size = 0;
    /// That of the record before it, where the category has it so.
    std::optional<Source> inherited_source;
    const Record* record = nullptr;  ///< Set if it was walked, as the first of each layout is.

    /// Without columns, for `value_at` and `ColumnPlace::count_in`. `padded` gets a copy of the
    /// record.
    [[nodiscard]] static Row of(const Record& record, Buffer& padded);

    [[nodiscard, gnu::always_inline]] Cell operator[](std::size_t column) const {
        const ColumnPlace& place = places->by_column[column];
        return place.field == nullptr ? Cell{} : Cell{&place, place.count_in(words)};
    }
    [[nodiscard]] std::optional<Value> value(std::size_t column) const {
        const ColumnPlace& place = places->by_column[column];
        return place.field == nullptr ? std::nullopt : std::optional(value_at(place));
    }

    /// `place` is in this row's layout, and has a field.
    [[nodiscard]] Value value_at(const ColumnPlace& place) const {
        const auto octet =
            static_cast<std::size_t>(static_cast<std::ptrdiff_t>(begin) + place.word.octet);
        return {*place.field, block, octet * 8 + place.word.skipped_bits};
    }
    /// As `Record::source`.
    [[nodiscard, gnu::always_inline]] std::optional<Source> source() const {
        const Cell sac = (*this)[places->by_column.size() - 2];
        const Cell sic = (*this)[places->by_column.size() - 1];
        return sac && sic ? Source{static_cast<std::uint8_t>(sac.count),
                                   static_cast<std::uint8_t>(sic.count)}
                          : inherited_source;
    }
    [[nodiscard]] Bytes octets() const { return block.subspan(begin, size); }
};

/// The columns of one edition. It allocates only for a new layout. One thread at a time.
class ColumnReader {
public:
    /// Gives what `Cell::scaled` multiplies a field's physical values by.
    using UnitFactor = double (*)(const Field& field);

    ColumnReader(const Edition& edition, std::vector<Column> columns,
                 UnitFactor unit_factor = nullptr);

    [[nodiscard]] const Edition& edition() const { return *edition_; }
    [[nodiscard]] std::size_t column_count() const { return columns_.size() - 2; }

    /// Calls `take(const Row&)` for the records that `for_each_record` gives, and returns its
    /// fault.
    template <typename Take>
    std::optional<Fault> for_each_row(const Block& block, Take take) {
        Row row{.block = block.octets, .begin = block_header_size};
        while (const RecordLayout* layout = layouts_.find(block, row.begin)) {
            row.places = &places_[layout->index()];
            row.words = &block.octets[row.begin];
            row.size = layout->size();
            take(std::as_const(row));
            row.begin += row.size;
            if (row.begin == block.octets.size()) {
                return std::nullopt;
            }
            if (inherits_source_) {
                row.inherited_source = row.source();
            }
        }
        return walk_from(block, row.begin, std::ref(take));
    }

    /// Of a record that has been walked. Valid until the next call.
    [[nodiscard]] Row row_of(const Record& record);
    /// The places in every record of the sample's layout.
    [[nodiscard]] ColumnPlaces places_in(const Record& sample) const;

private:
    [[gnu::noinline]] std::optional<Fault> walk_from(const Block& block, std::size_t begin,
                                                     const std::function<void(const Row&)>& take);

    const Edition* edition_;
    std::vector<Column> columns_;  ///< The caller's, then SAC and SIC.
    UnitFactor unit_factor_;
    mutable std::vector<double> factors_;  ///< By `Field::index`; 0 until it is needed.
    bool inherits_source_;
    ValidLayouts layouts_{LayoutScope::structure};
    std::vector<ColumnPlaces> places_;  ///< By `RecordLayout::index`.
    ColumnPlaces unlisted_;             ///< Of a record whose layout could not be learnt.
    Buffer padded_;
};

/// The physical values of many records, column by column. An absent value is NaN.
class ColumnTable {
public:
    /// `reader` must outlive this.
    explicit ColumnTable(ColumnReader& reader) : reader_(&reader) {}

    /// Adds a row for each record, and returns what `for_each_row` does.
    std::optional<Fault> append(const Block& block);
    [[nodiscard]] std::size_t rows() const { return rows_; }
    /// Valid until the next `append`.
    [[nodiscard]] std::span<const double> column(std::size_t index) const {
        return std::span(values_).subspan(index * room_, rows_);
    }
    /// Keeps the memory. Clearing every few hundred rows keeps the table in the CPU's cache.
    void clear();

private:
    [[gnu::noinline]] void grow();

    ColumnReader* reader_;
    std::vector<double> values_;
    std::size_t rows_ = 0;
    std::size_t room_ = 0;  ///< In each column.
};

}  // namespace northmark
