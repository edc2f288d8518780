#pragma once

#include <span>
#include <vector>

#include "northmark/codec/columns.hpp"

namespace northmark {

/// Where the records of one layout keep chosen fields, with all their repetitions.
class FieldPlaces {
public:
    FieldPlaces(const Record& sample, std::span<const Field* const> fields);

    // `field` is one of those chosen.
    [[nodiscard]] bool has(const Field& field) const { return entries_[field.index].is_present; }
    [[nodiscard]] std::span<const ColumnPlace> of(const Field& field) const {
        const Entry& entry = entries_[field.index];
        return {places_.data() + entry.first, entry.count};
    }

private:
    struct Entry {
        std::uint32_t first = 0;
        std::uint16_t count = 0;
        bool is_present = false;
    };

    std::vector<Entry> entries_;  ///< By `Field::index`.
    std::vector<ColumnPlace> places_;
};

/// A record that was not walked. For the chosen fields it answers as a `Record` does.
class FieldRow {
public:
    FieldRow(const Edition& edition, const FieldPlaces& places, const Row& row)
        : edition_(edition), places_(places), row_(row) {}

    [[nodiscard]] const Edition& edition() const { return edition_; }
    [[nodiscard]] std::optional<Source> source() const { return row_.source(); }
    [[nodiscard]] bool has(const Field& field) const { return places_.has(field); }
    [[nodiscard]] std::optional<Value> get(const Field& field, std::size_t repetition = 0) const {
        const auto places = places_.of(field);
        return repetition < places.size() ? std::optional(row_.value_at(places[repetition]))
                                          : std::nullopt;
    }

private:
    const Edition& edition_;
    const FieldPlaces& places_;
    const Row& row_;
};

/// Reads the fields that paths name, such as those of an expression. Unlike a column, a path may
/// name an item, and stands for every repetition. One thread at a time.
class FieldRows {
public:
    /// `choose(edition, fields)` appends the fields to read; null ones are passed over.
    /// `take` gets each record of the block as a `FieldRow`, or as a `Record` if it had to be
    /// walked. Returns false if the block is damaged, also by a `length_fault`.
    template <typename Choose, typename Take>
    bool for_each(const Block& block, const Edition& edition, const Choose& choose,
                  const Take& take) {
        Plan* plan = find(edition);
        if (plan == nullptr) [[unlikely]] {
            plan = &plans_.emplace_back(Plan{ColumnReader(edition, {})});
            choose(edition, plan->fields);
            keep_each_once(plan->fields);
        }
        bool has_length_fault = false;
        const auto fault = plan->reader.for_each_row(block, [&](const Row& row) {
            if (row.record == nullptr) [[likely]] {
                take(FieldRow(edition, plan->places[*row.places->layout], row));
                return;
            }
            if (row.places->layout == plan->places.size()) {
                plan->places.emplace_back(*row.record, plan->fields);
            }
            has_length_fault = has_length_fault || length_fault(*row.record);
            take(*row.record);
        });
        return !fault && !has_length_fault;
    }

private:
    struct Plan {
        ColumnReader reader;
        std::vector<const Field*> fields;
        std::vector<FieldPlaces> places;  ///< By layout.
    };

    [[nodiscard]] Plan* find(const Edition& edition) {
        for (Plan& plan : plans_) {
            if (&plan.reader.edition() == &edition) {
                return &plan;
            }
        }
        return nullptr;
    }
    static void keep_each_once(std::vector<const Field*>& fields);

    std::vector<Plan> plans_;
};

}  // namespace northmark
