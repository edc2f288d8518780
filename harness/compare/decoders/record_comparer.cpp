#include "harness/compare/decoders/record_comparer.hpp"

#include <algorithm>
#include <cmath>

#include "harness/compare/decoders/item_samples.hpp"
#include "harness/records/field_path.hpp"
#include "harness/records/tolerance.hpp"

namespace northmark::decoders_detail {
namespace {

/// A decoder that prints ever new names must not grow the tally without bound.
constexpr std::size_t most_tallied_disagreements = 10'000;

/// The entry with the longest key that covers `path`, or null.
template <typename Mapped>
const std::pair<const std::string, Mapped>* innermost_entry(
    const std::map<std::string, Mapped>& entries, const std::string& path) {
    const auto found = std::find_if(entries.rbegin(), entries.rend(), [&](const auto& entry) {
        return lies_under(path, entry.first);
    });
    return found == entries.rend() ? nullptr : &*found;
}

bool are_neighbours(const Field& left, const Field& right) {
    return left.item == right.item ||
           (left.shape == Shape::explicit_length && right.shape == Shape::explicit_length);
}

/// Whether the field has one value, or repeats one, that a decoder may give a name of its own.
bool is_lone_element(const Field& field) {
    const Field& content = field.stride == 0 ? field : field.parts.front();
    return content.shape == Shape::element || content.shape == Shape::choice;
}

}  // namespace

struct RecordComparer::ShownValue {
    std::string text;
    const PrintedForm* form = nullptr;  ///< These two are set where a mapping is used.
    const Precision* precision = nullptr;
};

struct RecordComparer::FieldValues {
    std::vector<SentValue> sent;
    std::vector<ShownValue> printed;
};

std::string RecordComparer::our_path_for(const Edition& edition, const std::string& printed) const {
    std::string path = full_path(edition.category(), printed);
    if (const auto* renaming = innermost_entry(options_.renamed, path);
        renaming != nullptr && edition.find(renaming->second) != nullptr) {
        path.replace(0, renaming->first.size(), renaming->second);
    }
    if (edition.find(path) == nullptr) {
        const Field* parent = edition.find(std::string_view(path).substr(0, path.rfind('/')));
        if (parent != nullptr && is_lone_element(*parent)) {
            return parent->path;
        }
    }
    return path;
}

RecordComparer::ValuesByPath RecordComparer::gather(const Record& sent,
                                                    const PrintedRecord& printed) const {
    ValuesByPath values;
    for (SentValue& value : sent_values(sent, adapter_)) {
        values[value.field->path].sent.push_back(std::move(value));
    }
    for (const Field& item : sent.edition().items()) {
        if (sent.has(item) && adapter_.shows(item) && is_left_whole(item, printed)) {
            std::erase_if(values,
                          [&](const auto& entry) { return lies_under(entry.first, item.path); });
            values[item.path].sent = {opaque_value(item, sent.octets(item).subspan(1))};
        }
    }
    if (is_mapped()) {
        add_mapped_values(sent, printed, values);
        return values;
    }
    for (const PrintedValue& value : printed.values) {
        values[our_path_for(sent.edition(), value.path)].printed.push_back({value.text});
    }
    return values;
}

void RecordComparer::add_mapped_values(const Record& sent, const PrintedRecord& printed,
                                       ValuesByPath& values) const {
    const Category category = sent.edition().category();
    const auto is_sent = [&](const std::string& path) {
        const Field* item = sent.edition().find(path);
        return item != nullptr && sent.has(*item);
    };
    for (const PrintedValue& value : printed.values) {
        const std::string path = full_path(category, value.path);
        const auto key = options_.mapping.find(path);
        if (const std::string item(item_of(path)); !is_sent(item)) {
            values[item].printed = {{"the item"}};
        } else if (key != options_.mapping.end() && !key->second.field.empty()) {
            values[key->second.field].printed.push_back(
                {value.text, &key->second.form, &precisions_.at(path)});
        }
    }
    for (const std::string& name : printed.empty_items) {
        const std::string item = full_path(category, name);
        // A decoder may print each absent item as an empty object, but hardly just this one.
        if (!is_sent(item) && printed.empty_items.size() <= 2) {
            values[item].printed = {{"the item"}};
        }
    }
}

bool RecordComparer::agree(const SentValue& sent, const ShownValue& printed) const {
    const Field& field = *sent.field;
    const auto number =
        number_in(field, printed.form != nullptr ? *printed.form : PrintedForm{}, printed.text);
    const auto* tolerance = innermost_entry(options_.tolerances, field.path);
    if (sent.number && number && tolerance != nullptr) {
        return is_within(field, *number, *sent.number, tolerance->second);
    }
    if (is_mapped()) {
        return printed.form != nullptr &&
               is_printed_as(sent, *printed.form, *printed.precision, printed.text);
    }
    if (!sent.number || !number) {
        return !sent.number && adapter_.respell(field, printed.text) == sent.text;
    }
    const double error = std::abs(*number - *sent.number);
    return field.content == Content::quantity ? error < field.number_of(1) / 2 : error == 0;
}

bool RecordComparer::is_compared(const std::string& path) const {
    const auto covers = [&](const std::string& outer) { return lies_under(path, outer); };
    return std::ranges::none_of(options_.ignored, covers) &&
           (options_.only.empty() || std::ranges::any_of(options_.only, covers));
}

void RecordComparer::compare_field(Disagreement place, const FieldValues& values,
                                   const ValuesByPath& all) {
    const auto& [sent, printed] = values;
    for (std::size_t index = 0; index < std::max(sent.size(), printed.size()); ++index) {
        if (index >= printed.size()) {
            place.kind = Disagreement::Kind::missing;
        } else if (index >= sent.size()) {
            place.kind = Disagreement::Kind::extra;
        } else if (++values_; agree(sent[index], printed[index])) {
            continue;
        }
        place.sent = index < sent.size() ? sent[index].text : "";
        place.printed = index < printed.size() ? printed[index].text : "";
        place.confused_with.clear();
        for (const auto& [path, other] : all) {
            if (place.kind == Disagreement::Kind::differs && index < other.sent.size() &&
                are_neighbours(*sent[index].field, *other.sent[index].field) &&
                agree(other.sent[index], printed[index])) {
                place.confused_with.push_back(path);
            }
        }
        tally(place);
    }
}

void RecordComparer::compare_record(const ComparedRecord& sent, const PrintedRecord* printed) {
    ++records_;
    const Category category = sent.category();
    Disagreement place{.path = to_string(category),
                       .edition = to_string(sent.edition()->version()),
                       .packet = sent.place().packet};
    if (printed == nullptr || printed->category.value_or(category) != category) {
        place.kind = printed == nullptr ? Disagreement::Kind::missing : Disagreement::Kind::differs;
        place.sent = "a record";
        place.printed = printed == nullptr ? "" : "one of " + to_string(*printed->category);
        tally(std::move(place));
        return;
    }
    const ValuesByPath all = gather(sent.decode(), *printed);
    for (const auto& [path, values] : all) {
        if (!is_compared(path)) {
            continue;
        }
        if (is_mapped() && options_.only.empty() && values.printed.empty() &&
            !mapped_fields_.contains(path)) {
            unmapped_fields_.insert(path);
        } else {
            place.path = path;
            compare_field(place, values, all);
        }
    }
}

void RecordComparer::tally(Disagreement first_case) {
    std::tuple key{first_case.path, first_case.edition, first_case.kind};
    if (tally_.size() >= most_tallied_disagreements && !tally_.contains(key)) {
        first_case.path = std::get<0>(key) = "other fields";
    }
    Disagreement& known = tally_.try_emplace(std::move(key), first_case).first->second;
    ++known.count;
    std::erase_if(known.confused_with, [&](const std::string& path) {
        return std::ranges::count(first_case.confused_with, path) == 0;
    });
}

std::vector<std::string> RecordComparer::never_printed() const {
    std::set<std::string_view> printed_items;
    for (const std::string& field : mapped_fields_) {
        printed_items.insert(item_of(field));
    }
    std::set<std::string> paths;
    for (const std::string& field : unmapped_fields_) {
        paths.emplace(printed_items.contains(item_of(field)) ? field : item_of(field));
    }
    return {paths.begin(), paths.end()};
}

DecoderComparison RecordComparer::compare(std::span<const RecordPair> pairs) {
    for (const auto& [path, key] : options_.mapping) {
        mapped_fields_.insert(key.field);
        precisions_.try_emplace(path);
    }
    for (const auto& [sent, printed] : pairs.first(is_mapped() ? pairs.size() : 0)) {
        for (std::size_t index = 0;
             sent != nullptr && printed != nullptr && index < printed->values.size(); ++index) {
            const PrintedValue& value = printed->values[index];
            if (const auto found = precisions_.find(full_path(sent->category(), value.path));
                found != precisions_.end()) {
                found->second.take(value.text);
            }
        }
    }
    for (const auto& [sent, printed] : pairs) {
        if (sent != nullptr) {
            compare_record(*sent, printed);
        } else {
            tally({.path = printed->category ? to_string(*printed->category) : "record",
                   .kind = Disagreement::Kind::extra,
                   .packet = printed->packet.value_or(0),
                   .printed = "a record"});
        }
    }
    DecoderComparison comparison{.records = records_,
                                 .values = values_,
                                 .mapping = options_.mapping,
                                 .never_printed = never_printed()};
    for (const auto& entry : tally_) {
        comparison.disagreements.push_back(entry.second);
    }
    return comparison;
}

}  // namespace northmark::decoders_detail
