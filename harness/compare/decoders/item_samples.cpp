#include "harness/compare/decoders/item_samples.hpp"

#include <algorithm>

#include "harness/records/field_path.hpp"

namespace northmark::decoders_detail {

namespace {

constexpr std::size_t most_sampled_records = 1000;
constexpr std::size_t most_sampled_keys = 500;

struct ItemInRecord {
    std::vector<SentValue> sent;
    std::vector<std::pair<std::string, const std::string*>> printed;
};

std::map<std::string, ItemInRecord> items_in(const RecordPair& pair) {
    std::map<std::string, ItemInRecord> items;
    const Record record = pair.sent->decode();
    for (SentValue& value : sent_values(record, auto_adapter())) {
        items[std::string(item_of(value.field->path))].sent.push_back(std::move(value));
    }
    for (const Field& item : record.edition().items()) {
        if (record.has(item) && is_left_whole(item, *pair.printed)) {
            items[item.path].sent = {opaque_value(item, record.octets(item).subspan(1))};
        }
    }
    for (const PrintedValue& value : pair.printed->values) {
        std::string path = full_path(pair.sent->category(), value.path);
        ItemInRecord& item = items[std::string(item_of(path))];
        item.printed.emplace_back(std::move(path), &value.text);
    }
    return items;
}

/// Whether the record has a key or a field of which there are too few samples yet.
bool adds_to(const ItemSamples& samples, const ItemInRecord& item) {
    const auto needs_field = [&](const SentValue& value) {
        return std::ranges::none_of(samples.fields, [&](const SampledField& field) {
            return field.field->path == value.field->path &&
                   field.values.size() >= most_sampled_records;
        });
    };
    const auto is_new_key = [&](const auto& value) {
        return samples.keys.size() < most_sampled_keys &&
               std::ranges::find(samples.keys, value.first, &SampledKey::path) ==
                   samples.keys.end();
    };
    return !item.sent.empty() && !item.printed.empty() &&
           (std::ranges::any_of(item.sent, needs_field) ||
            std::ranges::any_of(item.printed, is_new_key));
}

void add_sample(ItemInRecord item, ItemSamples& samples) {
    const std::size_t record = samples.records++;
    for (SentValue& value : item.sent) {
        auto field = std::ranges::find_if(samples.fields, [&](const SampledField& known) {
            return known.field->path == value.field->path;
        });
        if (field == samples.fields.end()) {
            const auto later = std::ranges::find_if(samples.fields, [&](const SampledField& known) {
                const auto place = [](const Field& one) {
                    return std::pair(one.unit->index, one.bit_offset);
                };
                return place(*known.field) > place(*value.field);
            });
            field = samples.fields.insert(later, {value.field});
        }
        field->values[record].push_back(std::move(value));
    }
    auto next = samples.keys.begin();
    for (const auto& [path, text] : item.printed) {
        auto key = std::ranges::find(samples.keys, path, &SampledKey::path);
        if (key == samples.keys.end() && samples.keys.size() == most_sampled_keys) {
            continue;
        }
        key = key == samples.keys.end() ? samples.keys.insert(next, {path}) : key;
        key->values[record].push_back(*text);
        key->precision.take(*text);
        next = key + 1;
    }
}

}  // namespace

bool is_left_whole(const Field& item, const PrintedRecord& printed) {
    if (item.shape != Shape::explicit_length) {
        return false;
    }
    const auto is_within = [&](const PrintedValue& value) {
        return lies_under(value.path, item.name);
    };
    const auto first = std::ranges::find_if(printed.values, is_within);
    return std::ranges::count_if(printed.values, is_within) == 1 && first->path == item.name;
}

std::map<std::string, ItemSamples> sample_items(std::span<const RecordPair> pairs) {
    std::map<std::string, ItemSamples> samples;
    for (const RecordPair& pair : pairs) {
        if (pair.sent == nullptr || pair.printed == nullptr ||
            pair.printed->category.value_or(pair.sent->category()) != pair.sent->category()) {
            continue;
        }
        for (auto& [path, item] : items_in(pair)) {
            if (!item.sent.empty() && adds_to(samples[path], item)) {
                add_sample(std::move(item), samples[path]);
            }
        }
    }
    return samples;
}

}  // namespace northmark::decoders_detail
