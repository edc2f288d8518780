#include "harness/check/stream_rules/detail/role_probes.hpp"

namespace northmark::stream_detail {

RoleProbes::RoleProbes(const Edition& edition, Role role) {
    for (const Field* field : edition.fields_with(role)) {
        if (field->shape != Shape::element || field->bits > word_bits) {
            continue;
        }
        const double scale = field->number_of(1) * metric_factor(*field);
        probes_.push_back(
            {field, scale, static_cast<double>(field->fitting.highest) * scale,
             word_bits - field->bits,
             field->is_signed ? -1 : static_cast<std::int64_t>(low_bits(field->bits))});
        if (probes_.size() > 1 || !field->is_direct || field->bits > widest_single_load) {
            searched_items_ |= bit_at(field->item);
            continue;
        }
        first_ = probes_.front();
        first_item_bit_ = bit_at(field->item);
        bit_offset_ = field->bit_offset;
        end_octet_ = field->end_octet;
        first_item_ = field->item;
    }
}

[[gnu::noinline]] ProbeReading RoleProbes::search(const Record& record) const {
    for (const Probe& probe : probes_) {
        if (const auto value = record.get(*probe.field)) {
            return {&probe, value->count()};
        }
    }
    return {};
}

}  // namespace northmark::stream_detail
