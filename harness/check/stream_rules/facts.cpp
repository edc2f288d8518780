#include "harness/check/stream_rules/facts.hpp"

#include <algorithm>
#include <cstring>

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
    const auto word_at = [&](std::size_t at) {
        std::uint64_t word = 0;
        std::memcpy(&word, &octets[at], sizeof word);
        return word;
    };
    const std::size_t last = octets.size() - word_octets;
    std::uint64_t sum = mix(word_at(last), key);
    for (std::size_t at = 0; at < last; at += word_octets) {
        key += odd;
        sum += mix(word_at(at), key);
    }
    return mix(sum, odd);
}

double scaled_at(const ColumnPlace& place, const std::byte* words) {
    return Cell{&place, place.count_in(words)}.scaled();
}

float rounded_at(const ColumnPlace& place, const std::byte* words) {
    return static_cast<float>(scaled_at(place, words));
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

FactPlaces::FactPlaces(const RoleColumns& columns, const Row& sample,
                       const RuleOutcomes& outcomes) {
    const auto place_of = [&](Role role) {
        return sample.places->by_column[static_cast<std::size_t>(role)];
    };
    const auto pair_of = [&](Role first, Role second, Coordinates coordinates) {
        const Pair pair{place_of(first), place_of(second), coordinates};
        return pair.first.field != nullptr && pair.second.field != nullptr ? pair : Pair{};
    };
    const Cell type = cell_of(sample, Role::message_type);
    common_ = {.edition = &columns.edition(),
               .stream_applied = outcomes.stream_applied,
               .stream_holding = outcomes.stream_holding,
               .category = columns.edition().category(),
               .kind = columns.kind_of(type),
               .message_type = static_cast<std::uint8_t>(type.count <= UINT8_MAX ? type.count : 0)};
    sac_ = place_of(Role::sac);
    sic_ = place_of(Role::sic);
    common_.flags |= sac_.field != nullptr && sic_.field != nullptr ? RecordFacts::has_source : 0;
    time_ = place_of(Role::time);
    const bool is_short = time_.field != nullptr && reach_of({&time_}) < seconds_per_day - 1;
    time_flags_ =
        is_short ? RecordFacts::has_time | RecordFacts::has_short_time : RecordFacts::has_time;
    std::ranges::copy_if(sample.places->present, std::back_inserter(later_times_),
                         [&](const ColumnPlace& place) {
                             return !is_short && place.column >= RoleColumns::first_further;
                         });
    if (common_.kind != MessageKind::target_report) {
        return;
    }
    track_ = place_of(Role::track_number);
    address_ = place_of(Role::address);
    track_end_ = place_of(Role::track_end);
    common_.flags |= track_.field != nullptr ? RecordFacts::has_track : 0;
    polar_ = pair_of(Role::range, Role::azimuth, Coordinates::polar);
    for (const Pair& pair :
         {polar_, pair_of(Role::longitude, Role::latitude, Coordinates::geodetic),
          pair_of(Role::x, Role::y, Coordinates::cartesian)}) {
        position_ = pair.coordinates != Coordinates::none ? pair : position_;
    }
    velocity_x_ = place_of(Role::velocity_x);
    velocity_y_ = place_of(Role::velocity_y);
    common_.flags |= velocity_x_.field != nullptr && velocity_y_.field != nullptr
                         ? RecordFacts::has_velocity
                         : 0;
    ground_speed_ = velocity_x_.field != nullptr ? place_of(Role::ground_speed) : ColumnPlace{};
}

/// A time past the day's end is a fault of the record alone, and is left out.
inline void FactPlaces::read_time(const std::byte* words, RecordFacts& facts) const {
    const double time = scaled_at(time_, words);
    if (time < 0 || time >= seconds_per_day) [[unlikely]] {
        return;
    }
    facts.time = time;
    facts.flags |= time_flags_;
    for (const ColumnPlace& place : later_times_) {
        if (const double other = scaled_at(place, words); other < seconds_per_day) {
            facts.sent_after =
                std::max(facts.sent_after, static_cast<float>(step_in_day(time, other)));
        }
    }
}

inline void FactPlaces::read_target(const std::byte* words, RecordFacts& facts) const {
    if (track_.field != nullptr) {
        facts.track = static_cast<std::uint32_t>(track_.count_in(words));
    }
    // No aircraft has the address 0: senders use it for "unknown".
    if (const std::int64_t address = address_.field != nullptr ? address_.count_in(words) : 0;
        address != 0) {
        facts.address = static_cast<std::uint32_t>(address);
        facts.flags |= RecordFacts::has_address;
    }
    if (track_end_.field != nullptr && track_end_.count_in(words) != 0) {
        facts.flags |= RecordFacts::ends_track;
    }
    const auto is_possible = [&](const ColumnPlace& place) {
        return is_within_its_limits({&place, place.count_in(words)});
    };
    const Pair& pair = position_.coordinates != Coordinates::geodetic ||
                               (is_possible(position_.first) && is_possible(position_.second))
                           ? position_
                           : polar_;
    if (pair.coordinates != Coordinates::none) {
        facts.position = {rounded_at(pair.first, words), rounded_at(pair.second, words),
                          pair.coordinates};
    }
    if (common_.has(RecordFacts::has_velocity)) {
        facts.velocity_x = rounded_at(velocity_x_, words);
        facts.velocity_y = rounded_at(velocity_y_, words);
    }
    if (ground_speed_.field != nullptr) {
        facts.ground_speed = rounded_at(ground_speed_, words);
    }
}

[[gnu::flatten]] void FactPlaces::read(const std::byte* words,
                                       RecordFacts& __restrict facts) const {
    facts.fingerprint = fingerprint_of(facts.octets);
    if (const auto source = source_in(words)) [[likely]] {
        facts.source = *source;
    }
    if (time_.field != nullptr) {
        read_time(words, facts);
    }
    if (common_.kind == MessageKind::target_report) {
        read_target(words, facts);
    }
}

RecordFacts facts_of(const RoleColumns& columns, const Row& row, std::uint64_t block_offset,
                     const RuleOutcomes& outcomes) {
    const FactPlaces places(columns, row, outcomes);
    RecordFacts facts = places.common();
    facts.octets = row.octets();
    facts.offset = block_offset + row.begin;
    places.read(row.words, facts);
    facts.inherit(row.inherited_source);
    return facts;
}

RecordFacts FactReader::read(const Record& record) {
    auto found = columns_.find(&record.edition());
    if (found == columns_.end()) {
        found = columns_.emplace(&record.edition(), fact_columns(record.edition())).first;
    }
    return facts_of(found->second, found->second.reader().row_of(record), record.block().offset);
}

}  // namespace northmark
