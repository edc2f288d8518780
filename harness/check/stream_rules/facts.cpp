#include "harness/check/stream_rules/facts.hpp"

#include "harness/check/stream_rules/detail/fact_plan.hpp"

namespace northmark {
namespace stream_detail {
namespace {

/// Reads by role from a record that has been walked.
struct WalkedRoles {
    const FactPlan& plan;
    const Record& record;

    [[nodiscard]] ProbeReading read(Role role) const { return plan.probes(role).read(record); }
    [[nodiscard]] std::optional<Source> inherited_source() const { return record.source(); }

    template <typename Take>
    void for_each_time(Take take) const {
        const std::span<const Probe> times = plan.probes(Role::time).all();
        for (const Probe& probe : times.size() > 1 ? times : times.first(0)) {
            if (const auto value = record.get(*probe.field)) {
                take(ProbeReading{&probe, value->count()});
            }
        }
    }
};

/// Reads by role from a record of a known layout.
struct PlacedRoles {
    const FactPlan& plan;
    const FactPlaces& places;
    const std::byte* record;
    const RecordFacts* before;

    [[nodiscard]] ProbeReading read(Role role) const { return places.first(role).read(record); }
    [[nodiscard]] std::optional<Source> inherited_source() const {
        const bool inherits = plan.edition().definition().inherits_source && before != nullptr &&
                              before->has(RecordFacts::has_source);
        return inherits ? std::optional(before->source) : std::nullopt;
    }

    template <typename Take>
    void for_each_time(Take take) const {
        for (std::size_t later = 1; later < places.times().size(); ++later) {
            take(places.times()[later].read(record));
        }
    }
};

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

template <typename Roles>
void read_type(const Roles& roles, RecordFacts& facts) {
    const ProbeReading type = roles.read(Role::message_type);
    if (type && type.count >= 0 && type.count <= UINT8_MAX) {
        facts.message_type = static_cast<std::uint8_t>(type.count);
        facts.kind = roles.plan.kind_of(facts.message_type);
    } else if (roles.plan.probes(Role::message_type).empty()) {
        facts.kind = MessageKind::target_report;
    }
}

template <typename Roles>
void read_source(const Roles& roles, RecordFacts& facts) {
    const ProbeReading sac = roles.read(Role::sac);
    const ProbeReading sic = roles.read(Role::sic);
    if (sac && sic) [[likely]] {
        facts.source = {static_cast<std::uint8_t>(sac.count), static_cast<std::uint8_t>(sic.count)};
        facts.flags |= RecordFacts::has_source;
    } else if (const auto inherited = roles.inherited_source()) {
        facts.source = *inherited;
        facts.flags |= RecordFacts::has_source;
    }
}

/// A time past the day's end is a fault of the record alone, and is left out.
template <typename Roles>
void read_time(const Roles& roles, RecordFacts& facts) {
    const ProbeReading time = roles.read(Role::time);
    if (!time || time.count < 0 || time.metric() >= seconds_per_day) {
        return;
    }
    facts.time = time.metric();
    facts.flags |= RecordFacts::has_time;
    if (time.probe->highest < seconds_per_day - 1) {
        facts.flags |= RecordFacts::has_short_time;
        return;
    }
    roles.for_each_time([&](const ProbeReading& other) {
        if (other.metric() < seconds_per_day) {
            const auto later = static_cast<float>(step_in_day(facts.time, other.metric()));
            facts.sent_after = std::max(facts.sent_after, later);
        }
    });
}

template <typename Roles>
void read_identity(const Roles& roles, RecordFacts& facts) {
    if (const ProbeReading track = roles.read(Role::track_number)) {
        facts.track = static_cast<std::uint32_t>(track.count);
        facts.flags |= RecordFacts::has_track;
    }
    // No aircraft has the address 0: senders use it for "unknown".
    if (const ProbeReading address = roles.read(Role::address); address.count != 0) {
        facts.address = static_cast<std::uint32_t>(address.count);
        facts.flags |= RecordFacts::has_address;
    }
    if (roles.read(Role::track_end).count != 0) {
        facts.flags |= RecordFacts::ends_track;
    }
}

template <typename Roles>
TargetPosition position_of(const Roles& roles) {
    if (const ProbeReading x = roles.read(Role::x)) {
        if (const ProbeReading y = roles.read(Role::y)) {
            return {x.rounded(), y.rounded(), Coordinates::cartesian};
        }
    }
    if (const ProbeReading longitude = roles.read(Role::longitude)) {
        const ProbeReading latitude = roles.read(Role::latitude);
        if (latitude && latitude.is_allowed() && longitude.is_allowed()) {
            return {longitude.rounded(), latitude.rounded(), Coordinates::geodetic};
        }
    }
    if (const ProbeReading range = roles.read(Role::range)) {
        if (const ProbeReading azimuth = roles.read(Role::azimuth)) {
            return {range.rounded(), azimuth.rounded(), Coordinates::polar};
        }
    }
    return {};
}

template <typename Roles>
void read_motion(const Roles& roles, RecordFacts& facts) {
    const ProbeReading east = roles.read(Role::velocity_x);
    if (!east) {
        return;
    }
    if (const ProbeReading north = roles.read(Role::velocity_y)) {
        facts.velocity_x = east.rounded();
        facts.velocity_y = north.rounded();
        facts.flags |= RecordFacts::has_velocity;
    }
    if (const ProbeReading speed = roles.read(Role::ground_speed)) {
        facts.ground_speed = speed.rounded();
    }
}

/// `facts` are blank but for their octets and offset.
template <typename Roles>
void read_facts(const Roles& roles, RecordFacts& facts) {
    facts.edition = &roles.plan.edition();
    facts.fingerprint = fingerprint_of(facts.octets);
    facts.category = roles.plan.edition().category();
    read_type(roles, facts);
    read_source(roles, facts);
    read_time(roles, facts);
    if (facts.kind == MessageKind::target_report) {
        read_identity(roles, facts);
        facts.position = position_of(roles);
        read_motion(roles, facts);
    }
}

}  // namespace

[[gnu::flatten]] void read_placed_facts(const FactPlaces& places, const RecordFacts* before,
                                        RecordFacts& __restrict facts) {
    read_facts(PlacedRoles{places.plan(), places, facts.octets.data(), before}, facts);
}

}  // namespace stream_detail

FactReader::FactReader() = default;
FactReader::FactReader(FactReader&&) noexcept = default;
FactReader& FactReader::operator=(FactReader&&) noexcept = default;
FactReader::~FactReader() = default;

[[gnu::flatten]] void FactReader::read(const Record& record, RecordFacts& facts) {
    if (last_plan_ == nullptr || &last_plan_->edition() != &record.edition()) {
        last_plan_ = &plan_for(record.edition());
    }
    facts.octets = record.octets();
    facts.offset = record.offset();
    stream_detail::read_facts(stream_detail::WalkedRoles{*last_plan_, record}, facts);
}

[[gnu::noinline]] const stream_detail::FactPlan& FactReader::plan_for(const Edition& edition) {
    for (const auto& plan : plans_) {
        if (&plan->edition() == &edition) {
            return *plan;
        }
    }
    return *plans_.emplace_back(std::make_unique<stream_detail::FactPlan>(edition));
}

}  // namespace northmark
