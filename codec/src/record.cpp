#include "northmark/codec/record.hpp"

namespace northmark {

detail::Extent Record::locate(const Field& unit) const {
    if (!has_item(unit)) {
        return {};
    }
    if (unit.parent == nullptr) {
        return extents_[unit.item];
    }
    const detail::Extent outer = locate(*unit.parent);
    if (!outer) {
        return {};
    }
    if (unit.parent->shape == Shape::explicit_length) {
        return detail::layout_extent(*unit.parent, block_.octets, outer);
    }
    detail::Extent found{};
    detail::for_each_subfield(*unit.parent, block_.octets, outer,
                              [&](const Field& subfield, detail::Extent extent) {
                                  found = &subfield == &unit ? extent : found;
                              });
    return found;
}

std::optional<std::uint64_t> Record::raw_value(const Field& field) const {
    const auto value = get(field);
    return value ? std::optional(value->raw()) : std::nullopt;
}

const Field* Record::resolve(const Field& field) const {
    return detail::resolve(field, [this](const Field& selector) { return raw_value(selector); });
}

const Field& Record::alternative(const Field& choice) const {
    return detail::pick_alternative(choice,
                                    [this](const Field& selector) { return raw_value(selector); });
}

std::optional<Value> Record::search(const Field& field, std::size_t repetition) const {
    const Field* element = has_item(field) ? resolve(field) : nullptr;
    if (element != nullptr && element->shape == Shape::explicit_length && !element->parts.empty()) {
        return search(element->parts.front(), repetition);
    }
    if (element == nullptr || element->shape != Shape::element) {
        return std::nullopt;
    }
    const Field& unit = *element->unit;
    const detail::Extent extent = locate(unit);
    const bool is_reachable = unit.stride == 0 ? repetition == 0 : repetition < extent.size;
    if (!is_reachable || repetition * unit.stride + element->end_octet > extent.size) {
        return std::nullopt;
    }
    const std::size_t begin = extent.begin + repetition * unit.stride;
    return Value(*element, block_.octets, begin * 8 + element->bit_offset);
}

bool Record::has(const Field& field) const {
    return field.is_unit() ? static_cast<bool>(locate(field)) : count(field) != 0;
}

std::size_t Record::count(const Field& field) const {
    const Field& unit = *field.unit;
    const detail::Extent extent = locate(unit);
    if (!extent || (field.choice != nullptr && resolve(field) == nullptr)) {
        return 0;
    }
    if (unit.stride != 0) {
        return detail::repetitions(unit, extent);
    }
    return field.end_octet <= extent.size ? 1 : 0;
}

Bytes Record::octets(const Field& field) const {
    const detail::Extent extent = locate(*field.unit);
    return block_.octets.subspan(extent.begin, extent.size);
}

}  // namespace northmark
