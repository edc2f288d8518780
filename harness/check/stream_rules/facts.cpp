#include "harness/check/stream_rules/facts.hpp"

#include <algorithm>

#include "harness/support/time.hpp"

namespace northmark {

namespace {

/// The words are multiplied side by side, and only the sum waits for them.
std::uint64_t fingerprint_of(Bytes octets) {
    __extension__ using DoubleWord = unsigned __int128;
    constexpr std::uint64_t odd = 0x9E37'79B9'7F4A'7C15;
    const auto mix = [](std::uint64_t word, std::uint64_t key) {
        const DoubleWord product = DoubleWord{word ^ key} * odd;
        return static_cast<std::uint64_t>(product >> word_bits) ^
               static_cast<std::uint64_t>(product);
    };
    std::uint64_t key = odd * octets.size();
    if (octets.size() < word_octets) {
        std::uint64_t word = 0;
        for (const std::byte octet : octets) {
            word = word << 8 | std::to_integer<std::uint64_t>(octet);
        }
        return mix(mix(word, key), odd);
    }
    const std::size_t last = octets.size() - word_octets;
    std::uint64_t sum = mix(load_word(&octets[last]), key);
    for (std::size_t at = 0; at < last; at += word_octets) {
        key += odd;
        sum += mix(load_word(&octets[at]), key);
    }
    return mix(sum, odd);
}

float rounded(const Cell& cell) {
    return static_cast<float>(cell.scaled());
}

/// A time past the day's end is a fault of the record alone, and is left out.
void read_time(const Row& row, RecordFacts& facts) {
    const Cell time = cell_of(row, Role::time);
    if (!time || time.count < 0 || time.scaled() >= seconds_per_day) {
        return;
    }
    facts.time = time.scaled();
    facts.flags |= RecordFacts::has_time;
    if (reach_of(time) < seconds_per_day - 1) {
        facts.flags |= RecordFacts::has_short_time;
        return;
    }
    for (auto place = row.places->present.rbegin(); place->column >= RoleColumns::first_further;
         ++place) {
        if (const double other = Cell{&*place, place->count_in(row.words)}.scaled();
            other < seconds_per_day) {
            facts.sent_after =
                std::max(facts.sent_after, static_cast<float>(step_in_day(facts.time, other)));
        }
    }
}

void read_identity(const Row& row, RecordFacts& facts) {
    if (const Cell track = cell_of(row, Role::track_number)) {
        facts.track = static_cast<std::uint32_t>(track.count);
        facts.flags |= RecordFacts::has_track;
    }
    // No aircraft has the address 0: senders use it for "unknown".
    if (const Cell address = cell_of(row, Role::address); address.count != 0) {
        facts.address = static_cast<std::uint32_t>(address.count);
        facts.flags |= RecordFacts::has_address;
    }
    if (cell_of(row, Role::track_end).count != 0) {
        facts.flags |= RecordFacts::ends_track;
    }
}

TargetPosition position_of(const Row& row) {
    if (const Cell x = cell_of(row, Role::x)) {
        if (const Cell y = cell_of(row, Role::y)) {
            return {rounded(x), rounded(y), Coordinates::cartesian};
        }
    }
    if (const Cell longitude = cell_of(row, Role::longitude)) {
        const Cell latitude = cell_of(row, Role::latitude);
        if (latitude && is_within_its_limits(latitude) && is_within_its_limits(longitude)) {
            return {rounded(longitude), rounded(latitude), Coordinates::geodetic};
        }
    }
    if (const Cell range = cell_of(row, Role::range)) {
        if (const Cell azimuth = cell_of(row, Role::azimuth)) {
            return {rounded(range), rounded(azimuth), Coordinates::polar};
        }
    }
    return {};
}

void read_motion(const Row& row, RecordFacts& facts) {
    const Cell east = cell_of(row, Role::velocity_x);
    if (!east) {
        return;
    }
    if (const Cell north = cell_of(row, Role::velocity_y)) {
        facts.velocity_x = rounded(east);
        facts.velocity_y = rounded(north);
        facts.flags |= RecordFacts::has_velocity;
    }
    if (const Cell speed = cell_of(row, Role::ground_speed)) {
        facts.ground_speed = rounded(speed);
    }
}

}  // namespace

RoleColumns fact_columns(const Edition& edition) {
    // The further columns are the times of day after the first.
    std::vector<Column> times;
    for (const Field* time : edition.fields_with(Role::time)) {
        if (time != edition.fields_with(Role::time).front()) {
            times.push_back({{time}});
        }
    }
    return RoleColumns(edition, times);
}

[[gnu::flatten]] void read_facts(const RoleColumns& columns, const Row& row,
                                 std::uint64_t block_offset, RecordFacts& __restrict facts) {
    facts.edition = &columns.edition();
    facts.category = columns.edition().category();
    facts.octets = row.octets();
    facts.offset = block_offset + row.begin;
    facts.fingerprint = fingerprint_of(facts.octets);
    const Cell type = cell_of(row, Role::message_type);
    facts.message_type = type.count <= UINT8_MAX ? static_cast<std::uint8_t>(type.count) : 0;
    facts.kind = columns.kind_of(type);
    if (const auto source = row.source()) [[likely]] {
        facts.source = *source;
        facts.flags |= RecordFacts::has_source;
    }
    read_time(row, facts);
    if (facts.kind == MessageKind::target_report) {
        read_identity(row, facts);
        facts.position = position_of(row);
        read_motion(row, facts);
    }
}

RecordFacts FactReader::read(const Record& record) {
    auto found = columns_.find(&record.edition());
    if (found == columns_.end()) {
        found = columns_.emplace(&record.edition(), fact_columns(record.edition())).first;
    }
    RecordFacts facts;
    read_facts(found->second, found->second.reader().row_of(record), record.block().offset, facts);
    return facts;
}

}  // namespace northmark
