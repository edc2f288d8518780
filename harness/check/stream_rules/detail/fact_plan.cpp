#include "harness/check/stream_rules/detail/fact_plan.hpp"

namespace northmark::stream_detail {

FactPlan::FactPlan(const Edition& edition) : edition_(edition) {
    for (std::size_t role = 0; role < role_count; ++role) {
        probes_[role] = RoleProbes(edition, static_cast<Role>(role));
    }
    for (const Field* field : edition.fields_with(Role::message_type)) {
        for (const Code& code : field->structure->codes) {
            for (std::uint64_t raw = code.first; raw <= code.last && raw < kinds_.size(); ++raw) {
                kinds_[raw] = code.kind;
            }
        }
    }
}

FactPlaces::FactPlaces(const FactPlan& plan, const Record& sample) : plan_(&plan) {
    for (std::size_t role = 0; role < role_count; ++role) {
        if (const ProbeReading reading = plan.probes(static_cast<Role>(role)).read(sample)) {
            places_[role] = place_of(*reading.probe, sample);
        }
    }
    for (const Probe& probe : plan.probes(Role::time).all()) {
        if (sample.get(*probe.field)) {
            times_.push_back(place_of(probe, sample));
        }
    }
}

FactPlaces::Place FactPlaces::place_of(const Probe& probe, const Record& sample) {
    const Value value = sample.get(*probe.field).value();
    // The alternative of a choice may be unlike the field that the probe was made of.
    is_usable_ &= &value.field() == probe.field && probe.field->bits <= widest_single_load;
    return {&probe, LayoutPlace::of(value, sample)};
}

}  // namespace northmark::stream_detail
