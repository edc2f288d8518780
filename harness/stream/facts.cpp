#include "harness/stream/facts.hpp"

#include "harness/stream/units.hpp"

namespace northmark {
namespace detail {

/// How to read one field, with all that is needed in one cache line.
struct Probe {
    const Field* field = nullptr;
    double scale = 1;  ///< From counts to metric units.
    std::uint32_t bit_offset = 0;
    std::uint32_t end_octet = 0;
    std::uint8_t item = 0;
    std::uint8_t bits = 0;
    std::uint8_t sign_shift = 0;
    bool is_direct = false;

    explicit Probe(const Field& read)
        : field(&read),
          scale(read.number_of(1) * metric_factor(read)),
          bit_offset(read.bit_offset),
          end_octet(read.end_octet),
          item(read.item),
          bits(static_cast<std::uint8_t>(read.bits)),
          sign_shift(static_cast<std::uint8_t>(read.is_signed ? word_bits - read.bits : 0)),
          is_direct(read.is_direct) {}
};

struct ProbeReading {
    const Probe* probe = nullptr;  ///< Null when the record has no such field.
    std::int64_t count = 0;

    explicit operator bool() const { return probe != nullptr; }
    [[nodiscard]] double metric() const { return static_cast<double>(count) * probe->scale; }
    [[nodiscard]] float rounded() const { return static_cast<float>(metric()); }
    [[nodiscard]] bool is_allowed() const { return probe->field->allowed.contains(count); }
};

/// The fields that have one role.
class RoleProbes {
public:
    RoleProbes(const Edition& edition, Role role) {
        for (const Field* field : edition.fields_with(role)) {
            if (field->shape == Shape::element && field->bits <= word_bits) {
                probes_.emplace_back(*field);
                items_ |= bit_at(field->item);
            }
        }
    }

    [[nodiscard]] bool empty() const { return probes_.empty(); }
    [[nodiscard]] std::span<const Probe> all() const { return probes_; }

    [[nodiscard, gnu::always_inline]] ProbeReading read(const Record& record) const {
        if ((record.present_items() & items_) == 0) {
            return {};
        }
        const Probe& first = probes_.front();
        if (first.is_direct && (record.present_items() & bit_at(first.item)) != 0) [[likely]] {
            const Extent extent = record.item_extent(first.item);
            if (first.end_octet <= extent.size) [[likely]] {
                const std::size_t bit = std::size_t{extent.begin} * 8 + first.bit_offset;
                const std::uint64_t raw = read_bits(record.block().octets, bit, first.bits);
                return {&first,
                        static_cast<std::int64_t>(raw << first.sign_shift) >> first.sign_shift};
            }
        }
        return search(record);
    }

private:
    [[nodiscard, gnu::noinline]] ProbeReading search(const Record& record) const {
        for (const Probe& probe : probes_) {
            if (const auto value = record.get(*probe.field)) {
                return {&probe, value->count()};
            }
        }
        return {};
    }

    std::uint64_t items_ = 0;
    std::vector<Probe> probes_;
};

static std::uint64_t fingerprint_of(Bytes octets) {
    std::uint64_t hash = octets.size();
    const auto absorb = [&hash](std::uint64_t word) {
        hash = (hash ^ word) * 0x9E37'79B9'7F4A'7C15;
        hash ^= hash >> 32;
    };
    if (octets.size() < word_octets) {
        for (const std::byte octet : octets) {
            absorb(std::to_integer<std::uint64_t>(octet));
        }
        return hash;
    }
    const std::size_t last = octets.size() - word_octets;
    for (std::size_t at = 0; at < last; at += word_octets) {
        absorb(load_word(&octets[at]));
    }
    absorb(load_word(&octets[last]));
    return hash;
}

/// Where one edition keeps each fact.
class FactPlan {
public:
    explicit FactPlan(const Edition& edition) : edition_(edition) {
        for (const Field* field : edition.fields_with(Role::message_type)) {
            for (const Code& code : field->structure->codes) {
                for (std::uint64_t raw = code.first; raw <= code.last && raw < kinds_.size();
                     ++raw) {
                    kinds_[raw] = code.kind;
                }
            }
        }
    }

    [[nodiscard]] const Edition& edition() const { return edition_; }

    [[nodiscard]] RecordFacts read(const Record& record) const {
        RecordFacts facts{.edition = &edition_,
                          .octets = record.octets(),
                          .offset = record.offset(),
                          .fingerprint = fingerprint_of(record.octets()),
                          .category = edition_.category(),
                          .kind = kind_of(record)};
        read_source(record, facts);
        read_time(record, facts);
        if (facts.kind == MessageKind::target_report) {
            read_identity(record, facts);
            facts.position = position_of(record);
            read_motion(record, facts);
        }
        return facts;
    }

private:
    [[nodiscard]] MessageKind kind_of(const Record& record) const {
        if (type_.empty()) {
            return MessageKind::target_report;
        }
        const ProbeReading type = type_.read(record);
        const auto code = static_cast<std::size_t>(type.count);
        return type && code < kinds_.size() ? kinds_[code] : MessageKind::other;
    }

    void read_source(const Record& record, RecordFacts& facts) const {
        const ProbeReading sac = sac_.read(record);
        const ProbeReading sic = sic_.read(record);
        if (sac && sic) [[likely]] {
            facts.source = {static_cast<std::uint8_t>(sac.count),
                            static_cast<std::uint8_t>(sic.count)};
            facts.flags |= RecordFacts::has_source;
        } else if (const auto inherited = record.source()) {
            facts.source = *inherited;
            facts.flags |= RecordFacts::has_source;
        }
    }

    /// A time past the day's end is a fault of the record alone, and is left out.
    void read_time(const Record& record, RecordFacts& facts) const {
        const ProbeReading time = time_.read(record);
        if (!time || time.count < 0 || time.metric() >= seconds_per_day) {
            return;
        }
        facts.time = time.metric();
        facts.flags |= RecordFacts::has_time;
        if (static_cast<double>(low_bits(time.probe->bits)) * time.probe->scale <
            seconds_per_day - 1) {
            facts.flags |= RecordFacts::has_short_time;
        } else if (time_.all().size() > 1) {
            facts.sent_after = static_cast<float>(latest_time_after(facts.time, record));
        }
    }

    [[nodiscard]] double latest_time_after(double time, const Record& record) const {
        double latest = 0;
        for (const Probe& probe : time_.all()) {
            const auto other = record.get(*probe.field);
            if (other && other->number() < seconds_per_day) {
                latest = std::max(latest, step_in_day(time, other->number()));
            }
        }
        return latest;
    }

    void read_identity(const Record& record, RecordFacts& facts) const {
        if (const ProbeReading track = track_.read(record)) {
            facts.track = static_cast<std::uint32_t>(track.count);
            facts.flags |= RecordFacts::has_track;
        }
        // No aircraft has the address 0: senders use it for "unknown".
        if (const ProbeReading address = address_.read(record); address.count != 0) {
            facts.address = static_cast<std::uint32_t>(address.count);
            facts.flags |= RecordFacts::has_address;
        }
        if (track_end_.read(record).count != 0) {
            facts.flags |= RecordFacts::ends_track;
        }
    }

    [[nodiscard]] TargetPosition position_of(const Record& record) const {
        if (const ProbeReading x = x_.read(record)) {
            if (const ProbeReading y = y_.read(record)) {
                return {x.rounded(), y.rounded(), Coordinates::cartesian};
            }
        }
        if (const ProbeReading longitude = longitude_.read(record)) {
            const ProbeReading latitude = latitude_.read(record);
            if (latitude && latitude.is_allowed() && longitude.is_allowed()) {
                return {longitude.rounded(), latitude.rounded(), Coordinates::geodetic};
            }
        }
        if (const ProbeReading range = range_.read(record)) {
            if (const ProbeReading azimuth = azimuth_.read(record)) {
                return {range.rounded(), azimuth.rounded(), Coordinates::polar};
            }
        }
        return {};
    }

    void read_motion(const Record& record, RecordFacts& facts) const {
        const ProbeReading east = velocity_x_.read(record);
        if (!east) {
            return;
        }
        if (const ProbeReading north = velocity_y_.read(record)) {
            facts.velocity_x = east.rounded();
            facts.velocity_y = north.rounded();
            facts.flags |= RecordFacts::has_velocity;
        }
        if (const ProbeReading speed = ground_speed_.read(record)) {
            facts.ground_speed = speed.rounded();
        }
    }

    const Edition& edition_;
    RoleProbes type_{edition_, Role::message_type};
    RoleProbes sac_{edition_, Role::sac};
    RoleProbes sic_{edition_, Role::sic};
    RoleProbes time_{edition_, Role::time};
    RoleProbes track_{edition_, Role::track_number};
    RoleProbes address_{edition_, Role::address};
    RoleProbes track_end_{edition_, Role::track_end};
    RoleProbes x_{edition_, Role::x};
    RoleProbes y_{edition_, Role::y};
    RoleProbes longitude_{edition_, Role::longitude};
    RoleProbes latitude_{edition_, Role::latitude};
    RoleProbes range_{edition_, Role::range};
    RoleProbes azimuth_{edition_, Role::azimuth};
    RoleProbes velocity_x_{edition_, Role::velocity_x};
    RoleProbes velocity_y_{edition_, Role::velocity_y};
    RoleProbes ground_speed_{edition_, Role::ground_speed};
    std::array<MessageKind, 256> kinds_{};
};

}  // namespace detail

FactReader::FactReader() = default;
FactReader::FactReader(FactReader&&) noexcept = default;
FactReader& FactReader::operator=(FactReader&&) noexcept = default;
FactReader::~FactReader() = default;

RecordFacts FactReader::read(const Record& record) {
    if (last_plan_ == nullptr || &last_plan_->edition() != &record.edition()) {
        last_plan_ = &plan_for(record.edition());
    }
    return last_plan_->read(record);
}

const detail::FactPlan& FactReader::plan_for(const Edition& edition) {
    for (const auto& plan : plans_) {
        if (&plan->edition() == &edition) {
            return *plan;
        }
    }
    return *plans_.emplace_back(std::make_unique<detail::FactPlan>(edition));
}

}  // namespace northmark
