#include "harness/compare/decoders/record_comparer.hpp"

#include <algorithm>
#include <cmath>

#include "harness/records/field_path.hpp"
#include "harness/records/tolerance.hpp"
#include "harness/support/text_input.hpp"
#include "northmark/codec/numbers.hpp"
#include "northmark/codec/visit.hpp"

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

/// JSON has an octet over 127 as the code point of that number.
std::string text_as_utf8(const Value& value) {
    std::string text;
    for (const char character : value.text()) {
        append_utf8(static_cast<unsigned char>(character), text);
    }
    return text;
}

/// Whether the field has one value, or repeats one, that a decoder may give a name of its own.
bool is_lone_element(const Field& field) {
    const Field& content = field.stride == 0 ? field : field.parts.front();
    return content.shape == Shape::element || content.shape == Shape::choice;
}

}  // namespace

struct RecordComparer::SentValue {
    const Field* field;
    std::string text;
    std::optional<double> number;  ///< Absent for text and hex.
};

struct RecordComparer::FieldValues {
    std::vector<SentValue> sent;
    std::vector<std::string> printed;
};

std::string RecordComparer::our_path_for(const Edition& edition, const std::string& printed) const {
    std::string path = 'I' + to_string(edition.category()).substr(3) + '/' + printed;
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
    struct Gatherer : RecordVisitor {
        const DecoderAdapter& adapter;
        ValuesByPath values;

        void add(SentValue value) {
            if (adapter.shows(*value.field)) {
                values[value.field->path].sent.push_back(std::move(value));
            }
        }
        void element(const Value& value) {
            const Field& field = value.field();
            if (field.is_text() || field.is_hex()) {
                add({&field, text_as_utf8(value)});
            } else {
                add({&field, format_number(value.number()), value.number()});
            }
        }
        void opaque(const Field& field, Bytes content) { add({&field, to_hex(content)}); }
    } gatherer{{}, adapter_};
    visit(sent, gatherer);

    ValuesByPath& values = gatherer.values;
    for (const PrintedValue& value : printed.values) {
        const std::string path = our_path_for(sent.edition(), value.path);
        const Field* field = sent.edition().find(path);
        const bool is_left_as_hex = field != nullptr && field->shape == Shape::explicit_length &&
                                    sent.has(*field) && !values.contains(path);
        if (is_left_as_hex) {
            std::erase_if(values, [&](const auto& entry) { return lies_under(entry.first, path); });
            gatherer.opaque(*field, sent.octets(*field).subspan(1));
        }
        values[path].printed.push_back(value.text);
    }
    return std::move(values);
}

bool RecordComparer::agree(const SentValue& sent, const std::string& printed) const {
    if (!sent.number) {
        return adapter_.respell(*sent.field, printed) == sent.text;
    }
    const std::optional<double> number = parse_real_or_hex(printed);
    if (!number) {
        return false;
    }
    const double error = std::abs(*number - *sent.number);
    if (const auto* tolerance = innermost_entry(options_.tolerances, sent.field->path)) {
        return is_within(*sent.field, *number, *sent.number, tolerance->second);
    }
    return sent.field->content == Content::quantity ? error < sent.field->number_of(1) / 2
                                                    : error == 0;
}

void RecordComparer::compare_field(Disagreement place, const FieldValues& values) {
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
        place.printed = index < printed.size() ? printed[index] : "";
        tally(place);
    }
}

void RecordComparer::compare(std::uint64_t packet, const Record& sent,
                             const PrintedRecord* printed) {
    ++records_;
    const Category category = sent.edition().category();
    Disagreement place{.path = to_string(category),
                       .edition = to_string(sent.edition().version()),
                       .packet = packet};
    if (printed == nullptr || printed->category.value_or(category) != category) {
        place.kind = printed == nullptr ? Disagreement::Kind::missing : Disagreement::Kind::differs;
        place.sent = "a record";
        place.printed = printed == nullptr ? "" : "one of " + to_string(*printed->category);
        tally(std::move(place));
        return;
    }
    for (const auto& [path, values] : gather(sent, *printed)) {
        place.path = path;
        const auto covers = [&](const std::string& outer) { return lies_under(place.path, outer); };
        if (std::none_of(options_.ignored.begin(), options_.ignored.end(), covers)) {
            compare_field(place, values);
        }
    }
}

void RecordComparer::add_extra_record(const PrintedRecord& printed) {
    tally({.path = printed.category ? to_string(*printed.category) : "record",
           .kind = Disagreement::Kind::extra,
           .packet = printed.packet.value_or(0),
           .printed = "a record"});
}

void RecordComparer::tally(Disagreement first_case) {
    std::tuple key{first_case.path, first_case.edition, first_case.kind};
    if (tally_.size() >= most_tallied_disagreements && !tally_.contains(key)) {
        first_case.path = std::get<0>(key) = "other fields";
    }
    ++tally_.try_emplace(std::move(key), std::move(first_case)).first->second.count;
}

DecoderComparison RecordComparer::result() const {
    DecoderComparison comparison{.records = records_, .values = values_};
    for (const auto& entry : tally_) {
        comparison.disagreements.push_back(entry.second);
    }
    return comparison;
}

}  // namespace northmark::decoders_detail
