#include <algorithm>
#include <array>
#include <cctype>

#include "harness/compare/decoders/adapter.hpp"
#include "harness/compare/decoders/sent_values.hpp"
#include "harness/records/field_path.hpp"
#include "harness/support/error.hpp"
#include "northmark/codec/numbers.hpp"

namespace northmark::decoders_detail {

namespace {

/// What a key such as "I048/040", "item_040" or "CAT048" names.
struct KeyMeaning {
    std::optional<Category> category;
    std::string item;  ///< "040", "SP". Empty for a key that names none.
    std::string rest;  ///< What follows the item's number.
};

/// Takes the next run of letters or of digits from `key`, in lower case.
std::string take_word(std::string_view& key) {
    const auto kind_of = [](unsigned char character) {
        return std::isdigit(character) != 0 ? 1 : (std::isalpha(character) != 0 ? 2 : 0);
    };
    const auto* begin = std::ranges::find_if(
        key, [&](char one) { return kind_of(static_cast<unsigned char>(one)) != 0; });
    const auto* end = std::find_if(begin, key.end(), [&](char one) {
        return kind_of(static_cast<unsigned char>(one)) !=
               kind_of(static_cast<unsigned char>(*begin));
    });
    key = {end, key.end()};
    return plain_text({begin, end});
}

std::string explicit_item_named(std::string_view word) {
    word.remove_prefix(word.starts_with("item") ? 4 : (word.starts_with('i') ? 1 : 0));
    if (word == "sp" || word == "spf") {
        return "SP";
    }
    return word == "re" || word == "ref" ? "RE" : "";
}

bool is_number_of(std::size_t digits, std::string_view word) {
    return word.size() == digits && std::isdigit(static_cast<unsigned char>(word.front())) != 0;
}

KeyMeaning meaning_of(std::string_view key) {
    constexpr std::array<std::string_view, 9> openings{
        "i", "item", "di", "data", "dataitem", "cat", "category", "asterix", "ast"};
    KeyMeaning meaning;
    std::string word = take_word(key);
    bool is_category = false;
    for (; std::ranges::find(openings, word) != openings.end(); word = take_word(key)) {
        is_category = word.starts_with("cat");
    }
    std::string_view after = key;
    std::string next = take_word(after);
    next = next == "i" || next == "item" ? take_word(after) : next;
    if (is_number_of(6, word)) {
        meaning = {parse_category(word.substr(0, 3)), word.substr(3)};
    } else if (parse_category(word) && (is_category || is_number_of(3, word)) &&
               (is_number_of(3, next) || !explicit_item_named(next).empty())) {
        meaning = {parse_category(word), is_number_of(3, next) ? next : explicit_item_named(next)};
        key = after;
    } else if (is_category) {
        meaning.category = parse_category(word);
    } else {
        meaning.item = is_number_of(3, word) ? word : explicit_item_named(word);
    }
    meaning.rest = key.substr(std::min(key.find_first_not_of("_/.:- "), key.size()));
    return meaning;
}

std::string joined(const std::string& path, const std::string& key) {
    return key.empty() ? path : path + '/' + key;
}

void collect_any_values(const JsonValue& value, const std::string& path, PrintedRecord& record) {
    require_short_path(path);
    if (value.kind != JsonValue::Kind::object && value.kind != JsonValue::Kind::array) {
        const bool is_boolean = value.kind == JsonValue::Kind::boolean;
        if (value.kind != JsonValue::Kind::null) {
            record.add(path, is_boolean ? (value.number != 0 ? "1" : "0") : value.text);
        }
        return;
    }
    const std::string item = path.substr(0, path.find('/'));
    for (const JsonValue& member : value.members) {
        // Some decoders repeat the item's number in the key of each part.
        const KeyMeaning meaning = meaning_of(member.key);
        const bool repeats_item = meaning.item == item && meaning.category;
        collect_any_values(
            member, repeats_item ? joined(item, meaning.rest) : joined(path, member.key), record);
    }
}

std::optional<Category> category_stated_in(const JsonValue& object) {
    for (const JsonValue& member : object.members) {
        const std::string key = plain_text(member.key);
        if (key == "cat" || key.ends_with("category")) {
            if (const auto category = parse_category(member.text)) {
                return category;
            }
        }
    }
    return std::nullopt;
}

/// An object with an item's number among its keys is a record, at whatever depth it lies.
void find_records(const JsonValue& value, std::optional<Category> category,
                  std::vector<PrintedRecord>& out) {
    PrintedRecord record{.category = category_stated_in(value)};
    record.category = record.category ? record.category : category;
    std::vector<KeyMeaning> meanings;
    for (const JsonValue& member : value.members) {
        meanings.push_back(meaning_of(member.key));
    }
    const bool is_record =
        std::ranges::any_of(
            meanings, [](const KeyMeaning& meaning) { return is_number_of(3, meaning.item); }) ||
        (record.category && std::ranges::any_of(meanings, [](const KeyMeaning& meaning) {
             return !meaning.item.empty();
         }));
    for (std::size_t index = 0; index < meanings.size(); ++index) {
        const JsonValue& member = value.members[index];
        const KeyMeaning& meaning = meanings[index];
        if (!is_record) {
            find_records(member, meaning.category ? meaning.category : record.category, out);
        } else if (member.key == Uap::rfs) {
            std::vector<PrintedRecord> entries;
            find_records(member, record.category, entries);
            for (PrintedRecord& entry : entries) {
                for (PrintedValue& one : entry.values) {
                    record.add(std::move(one.path), std::move(one.text));
                }
            }
        } else if (!meaning.item.empty() && member.kind != JsonValue::Kind::null) {
            record.category = meaning.category ? meaning.category : record.category;
            const std::size_t known = record.values.size();
            collect_any_values(member, joined(meaning.item, meaning.rest), record);
            if (record.values.size() == known && member.members.empty()) {
                record.empty_items.push_back(meaning.item);
            }
        }
    }
    if (is_record) {
        out.push_back(std::move(record));
    }
}

void read_any_object(const JsonValue& object, std::uint64_t /*ordinal*/,
                     std::vector<PrintedRecord>& out) {
    find_records(object, std::nullopt, out);
}

}  // namespace

const DecoderAdapter& auto_adapter() {
    static constexpr DecoderAdapter adapter{.separators = "[,]",
                                            .read_object = read_any_object,
                                            .shows = [](const Field&) { return true; },
                                            .respell = nullptr};
    return adapter;
}

void tidy_explicit_items(const Edition& edition, PrintedRecord& record) {
    for (const Field& item : edition.items()) {
        if (item.shape != Shape::explicit_length) {
            continue;
        }
        const std::string name = explicit_item_named(plain_text(item.name));
        const auto is_within = [&](const PrintedValue& value) {
            return !name.empty() && lies_under(value.path, name);
        };
        const auto begin = std::ranges::find_if(record.values, is_within);
        const auto end = std::find_if_not(begin, record.values.end(), is_within);
        Buffer octets;
        for (PrintedValue& value : std::span(begin, end)) {
            value.path.replace(0, name.size(), item.name);
            const auto octet = parse_number<std::uint8_t>(value.text);
            if (octet && value.path == begin->path && value.path != item.name &&
                edition.find(full_path(edition.category(), value.path)) == nullptr) {
                octets.push_back(std::byte{*octet});
            }
        }
        if (std::ssize(octets) == end - begin && octets.size() > (item.parts.empty() ? 0U : 1U)) {
            *begin = {std::string(item.name), to_hex(octets)};
            record.values.erase(begin + 1, end);
        }
        std::ranges::replace(record.empty_items, name, std::string(item.name));
    }
}

}  // namespace northmark::decoders_detail
