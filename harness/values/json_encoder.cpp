#include "harness/values/json_encoder.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "harness/support/error.hpp"
#include "harness/values/json_format.hpp"
#include "harness/values/json_items.hpp"
#include "northmark/codec/catalog.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/numbers.hpp"
#include "reports/formats/escape.hpp"

namespace northmark {
namespace {

/// Null also where the value is null, as tables write the cells that they lack.
const JsonValue* optional_member(const JsonValue& line, std::string_view key) {
    if (std::ranges::count(line.members, key, &JsonValue::key) > 1) {
        throw Error(fmt::format("\"{}\" is given twice", key));
    }
    const JsonValue* member = line.find(key);
    return member == nullptr || member->kind == JsonValue::Kind::null ? nullptr : member;
}

const JsonValue& required_member(const JsonValue& line, std::string_view key) {
    const JsonValue* member = optional_member(line, key);
    if (member == nullptr) {
        throw Error(fmt::format("the line has no \"{}\"", key));
    }
    return *member;
}

std::optional<double> number_member(const JsonValue& line, std::string_view key) {
    const JsonValue* member = optional_member(line, key);
    if (member == nullptr) {
        return std::nullopt;
    }
    if (member->kind != JsonValue::Kind::number) {
        throw Error(fmt::format("\"{}\" takes a number", key));
    }
    return member->number;
}

/// From the digits as written: a double cannot hold nanoseconds since 1970.
CaptureTime capture_time_of(double seconds, std::string_view text) {
    constexpr double year_2106 = 4294967296.0;
    constexpr std::size_t decimals = 9;
    if (seconds < 0 || seconds >= year_2106) {
        throw Error("\"time\" takes the seconds since 1970, up to the year 2106");
    }
    const std::size_t point = text.find('.');
    if (point == std::string::npos ||
        std::ranges::any_of(text, [](char one) { return one > '9'; })) {
        return CaptureTime{std::chrono::round<Duration>(Seconds{seconds})};
    }
    const std::chrono::seconds whole{parse_number<std::int64_t>(text.substr(0, point)).value_or(0)};
    const std::string_view fraction = text.substr(point + 1);
    if (fraction.size() > decimals) {
        return CaptureTime{whole +
                           parse_duration("0." + std::string(fraction) + 's').value_or(Duration{})};
    }
    std::int64_t nanoseconds = 0;
    for (std::size_t place = 0; place < decimals; ++place) {
        nanoseconds = nanoseconds * 10 + (place < fraction.size() ? fraction[place] - '0' : 0);
    }
    return CaptureTime{whole + Duration{nanoseconds}};
}

std::optional<CaptureTime> time_member(const JsonValue& line) {
    const auto seconds = number_member(line, "time");
    return seconds ? std::optional(capture_time_of(*seconds, line.find("time")->text))
                   : std::nullopt;
}

/// The line's "octets" in a block of their own. Empty if it has none.
Buffer original_block(const JsonValue& line, Category category) {
    Buffer block;
    if (const JsonValue* octets = optional_member(line, "octets")) {
        const auto content = from_hex(octets->text);
        const std::size_t start = begin_block(block, category);
        append(block, content.value_or(Buffer{}));
        if (!content || !end_block(block, start)) {
            throw Error("\"octets\" takes a record's hex digits");
        }
    }
    return block;
}

std::optional<std::string> items_of_only_record(const Edition& edition, Bytes block) {
    if (block.empty()) {
        return std::nullopt;
    }
    RecordReader records(edition, Block{block});
    const Record* record = records.next();
    if (record == nullptr || block_header_size + record->octets().size() != block.size()) {
        return std::nullopt;
    }
    return JsonFormat::items(*record);
}

}  // namespace

const Edition& JsonEncoder::edition_of(const JsonValue& line) const {
    const JsonValue& cat = required_member(line, "cat");
    const bool is_number = cat.kind == JsonValue::Kind::number;
    const auto category = parse_category(is_number ? format_number(cat.number) : cat.text);
    if (!category) {
        throw Error("\"cat\" takes a number up to 255");
    }
    const Edition* preferred = editions_.preferred(*category);
    if (preferred == nullptr) {
        throw Error(fmt::format("{} has no definition; --specs adds one", to_string(*category)));
    }
    const JsonValue* version = optional_member(line, "edition");
    const JsonValue* expansion = optional_member(line, "expansion");
    const std::string named = fmt::format("{}={}{}", number_of(*category),
                                          version ? version->text : to_string(preferred->version()),
                                          expansion ? '+' + expansion->text : "");
    const EditionPin pin = parse_edition_pin(terminal_safe(named), editions_.catalog());
    return *editions_.catalog().find(
        *category, pin.version.value_or(preferred->version()),
        pin.expansion ? pin.expansion : preferred->definition().expansion);
}

/// "octets" keeps what values cannot, such as spare bits. It holds only while the values are still
/// the ones in it: an edit wins.
void JsonEncoder::encode_record(const JsonValue& line, const Edition& edition) {
    const JsonValue& items = required_member(line, "items");
    Buffer original = original_block(line, edition.category());
    const std::optional<std::string> original_items = items_of_only_record(edition, original);
    if (original_items && mean_the_same(parse_json(*original_items), items)) {
        record_ = std::move(original);
        return;
    }
    // `decode` has written "packet" in every release.
    build_record(items, edition,
                 line.find("packet") != nullptr && line.find("revision") == nullptr);
    // A number that another program has rounded may still give the same count.
    if (original_items && items_of_only_record(edition, record_) == original_items) {
        record_ = std::move(original);
    }
}

void JsonEncoder::build_record(const JsonValue& items, const Edition& edition,
                               bool has_former_scales) {
    RecordBuilder& builder = builders_.try_emplace(&edition, edition).first->second;
    given_ = set_items(builder, items, has_former_scales);
    record_.clear();
    if (const auto error = builder.append_block_to(record_)) {
        throw Error(error->message());
    }
}

void JsonEncoder::place_record(const Grouping& grouping, std::optional<CaptureTime> time) {
    const bool has_same_keys =
        !payload_.empty() && grouping.input == last_.input && grouping.packet == last_.packet;
    const bool continues_block = has_same_keys && grouping.block && grouping.block == last_.block &&
                                 grouping.category == last_.category;
    if (!continues_block && !(has_same_keys && grouping.packet && time == packet_.time)) {
        finish();
        packet_.time = time;
    }
    if (!continues_block) {
        block_start_ = begin_block(payload_, grouping.category);
    }
    is_first_in_block_ = !continues_block;
    last_ = grouping;
    append(payload_, Bytes(record_).subspan(block_header_size));
    if (!end_block(payload_, block_start_)) {
        throw Error("the block grows past 65535 octets: give this record another \"block\"");
    }
    if (constexpr std::size_t largest_packet = 1U << 20; payload_.size() > largest_packet) {
        throw Error("the packet grows past 1 MiB: give this record another \"packet\"");
    }
}

void JsonEncoder::check_record(const Edition& edition) {
    check_block(edition, Block{record_}, faults_);
    std::erase_if(faults_, [this](const Fault& fault) {
        return !is_first_in_block_ && fault.presence != nullptr && fault.presence->first_in_block;
    });
}

bool JsonEncoder::add_by_template() {
    outline_ = scanner_.outline();
    const auto known = templates_.find(outline_);
    if (known == templates_.end()) {
        return false;
    }
    const std::vector<values_detail::LineToken>& tokens = scanner_.tokens();
    const auto fitting =
        std::ranges::find_if(known->second, [&](const auto& one) { return one.fits(tokens); });
    if (fitting == known->second.end()) {
        return false;
    }
    const Edition& edition = fitting->edition();
    record_.clear();
    const std::size_t start = begin_block(record_, edition.category());
    if (!fitting->append_to(record_, tokens) || !end_block(record_, start)) {
        return false;
    }
    const auto number_at = [&](std::optional<std::size_t> token) {
        return token ? std::optional(tokens[*token].number) : std::nullopt;
    };
    const auto& [input, packet, block, time] = fitting->place_tokens();
    place_record({number_at(input), number_at(packet), number_at(block), edition.category()},
                 time ? std::optional(capture_time_of(tokens[*time].number, tokens[*time].text))
                      : std::nullopt);
    check_record(edition);
    return true;
}

void JsonEncoder::learn(const JsonValue& line, const Edition& edition) {
    constexpr std::size_t most_of_one_outline = 32;
    RecordReader records(edition, Block{record_});
    const Record* record = records.next();
    if (template_count_ == most_templates || record == nullptr ||
        block_header_size + record->octets().size() != record_.size()) {
        return;
    }
    const auto known = templates_.find(outline_);
    if (known != templates_.end() && (known->second.size() == most_of_one_outline ||
                                      std::ranges::any_of(known->second, [&](const auto& one) {
                                          return one.fits(scanner_.tokens());
                                      }))) {
        return;
    }
    if (auto made = values_detail::LineTemplate::of(scanner_.tokens(), line, given_, *record)) {
        templates_[outline_].push_back(std::move(*made));
        ++template_count_;
    }
}

void JsonEncoder::add_by_parser(std::string_view line, bool is_scanned) {
    if (line == "[" || line == "{") {
        throw Error("each record must be on one line; 'jq -c' writes JSON that way");
    }
    const JsonValue object = parse_json(line);
    if (object.kind != JsonValue::Kind::object) {
        throw Error("each line must be one JSON object; jq -c '.[]' takes an array apart");
    }
    const Edition& edition = edition_of(object);
    encode_record(object, edition);
    place_record({number_member(object, "input"), number_member(object, "packet"),
                  number_member(object, "block"), edition.category()},
                 time_member(object));
    check_record(edition);
    if (is_scanned) {
        learn(object, edition);
    }
}

const std::vector<Fault>& JsonEncoder::add(std::string_view line) {
    faults_.clear();
    if (line.find_first_not_of(" \t") == std::string_view::npos) {
        return faults_;
    }
    if (const bool is_scanned = scanner_.scan(line); !is_scanned || !add_by_template()) {
        add_by_parser(line, is_scanned);
    }
    return faults_;
}

void JsonEncoder::finish() {
    if (!payload_.empty()) {
        ++packet_.number;
        packet_.payload = payload_;
        on_packet_(packet_);
        payload_.clear();
    }
}

}  // namespace northmark
