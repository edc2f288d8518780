#include "harness/records/field_rows.hpp"

#include <algorithm>

namespace northmark {

FieldPlaces::FieldPlaces(const Record& sample, std::span<const Field* const> fields) {
    for (const Field* field : fields) {
        entries_.resize(std::max<std::size_t>(entries_.size(), field->index + 1U));
        Entry& entry = entries_[field->index];
        entry = {.first = static_cast<std::uint32_t>(places_.size()),
                 .is_present = sample.has(*field)};
        for (; const auto value = sample.get(*field, entry.count); ++entry.count) {
            places_.push_back(ColumnPlace::of(*value, sample));
        }
    }
}

void FieldRows::keep_each_once(std::vector<const Field*>& fields) {
    std::erase(fields, nullptr);
    std::ranges::sort(fields, {}, &Field::index);
    fields.erase(std::ranges::unique(fields).begin(), fields.end());
}

}  // namespace northmark
