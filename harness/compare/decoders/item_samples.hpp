#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "harness/compare/decoders/record_pairing.hpp"
#include "harness/compare/decoders/sent_values.hpp"

namespace northmark::decoders_detail {

/// The values of one key or field, by the number of the record that had them.
template <typename Held>
using SampleColumn = std::map<std::size_t, std::vector<Held>>;

struct SampledKey {
    std::string path;  ///< The decoder's, with the category: "I048/200/CGS".
    SampleColumn<std::string> values;
    Precision precision;
};

struct SampledField {
    const Field* field = nullptr;
    SampleColumn<SentValue> values;
};

/// What was sent and printed of one item.
struct ItemSamples {
    std::vector<SampledKey> keys;      ///< In the order in which they are printed.
    std::vector<SampledField> fields;  ///< In the order in which they are sent.
    std::size_t records = 0;
};

/// By the item's path. Of each key and field it takes the first 1,000 records, and of an item the
/// first 500 keys.
[[nodiscard]] std::map<std::string, ItemSamples> sample_items(std::span<const RecordPair> pairs);

/// Whether the decoder printed one text for the explicit item, and not the parts of its layout.
[[nodiscard]] bool is_left_whole(const Field& item, const PrintedRecord& printed);

}  // namespace northmark::decoders_detail
