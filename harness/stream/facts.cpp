#include "harness/stream/facts.hpp"

#include "harness/stream/detail/role_probes.hpp"

namespace northmark {
namespace detail {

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

    /// `facts` are blank.
    void read(const Record& record, RecordFacts& facts) const {
        facts.edition = &edition_;
        facts.octets = record.octets();
        facts.offset = record.offset();
        facts.fingerprint = fingerprint_of(facts.octets);
        facts.category = edition_.category();
        read_type(record, facts);
        read_source(record, facts);
        read_time(record, facts);
        if (facts.kind == MessageKind::target_report) {
            read_identity(record, facts);
            facts.position = position_of(record);
            read_motion(record, facts);
        }
    }

private:
    void read_type(const Record& record, RecordFacts& facts) const {
        const ProbeReading type = type_.read(record);
        const auto code = static_cast<std::size_t>(type.count);
        if (type && code < kinds_.size()) {
            facts.message_type = static_cast<std::uint8_t>(code);
            facts.kind = kinds_[code];
        } else if (type_.empty()) {
            facts.kind = MessageKind::target_report;
        }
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
        const auto latest = static_cast<double>(time.probe->field->fitting.highest);
        if (latest * time.probe->scale < seconds_per_day - 1) {
            facts.flags |= RecordFacts::has_short_time;
        } else if (time_.all().size() > 1) {
            facts.sent_after = static_cast<float>(latest_time_after(facts.time, record));
        }
    }

    [[nodiscard, gnu::noinline]] double latest_time_after(double time, const Record& record) const {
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

[[gnu::flatten]] void FactReader::read(const Record& record, RecordFacts& __restrict facts) {
    if (last_plan_ == nullptr || &last_plan_->edition() != &record.edition()) {
        last_plan_ = &plan_for(record.edition());
    }
    last_plan_->read(record, facts);
}

[[gnu::noinline]] const detail::FactPlan& FactReader::plan_for(const Edition& edition) {
    for (const auto& plan : plans_) {
        if (&plan->edition() == &edition) {
            return *plan;
        }
    }
    return *plans_.emplace_back(std::make_unique<detail::FactPlan>(edition));
}

}  // namespace northmark
