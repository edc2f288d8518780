#include "harness/check/coverage.hpp"

#include <fmt/core.h>

namespace northmark {

CoverageMeter::CoverageMeter(const Edition& edition)
    : edition_(&edition), marks_(edition.fields().size()) {
    const auto types = edition.fields_with(Role::message_type);
    if (!types.empty() && types.front()->bits <= 8) {
        message_type_ = types.front();
    }
    for (const Field& item : edition.items()) {
        structured_items_ |= has_inner_points(item) ? bit_at(item.item) : 0;
    }
}

bool CoverageMeter::has_inner_points(const Field& unit) {
    if (unit.shape == Shape::explicit_length) {
        return !unit.parts.empty() && has_inner_points(unit.parts.front());
    }
    if (unit.shape != Shape::compound) {
        return unit.part_ends.size() > 1;
    }
    for (const Field& subfield : unit.parts) {
        if (has_inner_points(subfield)) {
            marks_[unit.index].structured_slots |= bit_at(subfield.slot);
        }
    }
    return true;
}

void CoverageMeter::note_subfields(const Field& unit, Bytes block, Extent extent) {
    if (unit.shape == Shape::explicit_length) {
        if (const Extent content = layout_extent(unit, block, extent)) {
            note_unit(unit.parts.front(), block, content);
        }
        return;
    }
    UnitMarks& marks = marks_[unit.index];
    const std::uint64_t slots = read_indicator(unit, block, extent.begin).slots;
    marks.seen |= slots;
    if ((slots & marks.structured_slots) == 0) {
        return;
    }
    for_each_subfield(unit, block, extent, [&](const Field& subfield, Extent part) {
        if ((marks.structured_slots & bit_at(subfield.slot)) != 0) {
            note_unit(subfield, block, part);
        }
    });
}

void CoverageMeter::list_inner_points(const Field& unit, std::vector<CoveragePoint>& points) const {
    const std::uint64_t seen = marks_[unit.index].seen;
    for (std::size_t part = 1; part < unit.part_ends.size(); ++part) {
        points.push_back({CoverageKind::extension, fmt::format("{}#{}", unit.path, part + 1),
                          fmt::format("{}, part {}", unit.structure->title, part + 1),
                          seen >= unit.part_ends[part]});
    }
    for (const Field& part : unit.parts) {
        if (!part.is_unit()) {
            continue;
        }
        if (unit.shape == Shape::compound) {
            points.push_back({CoverageKind::subfield, part.path, part.structure->title,
                              (seen & bit_at(part.slot)) != 0});
        }
        list_inner_points(part, points);
    }
}

EditionCoverage CoverageMeter::result() const {
    EditionCoverage coverage{edition_->category(), edition_->version()};
    if (message_type_ != nullptr) {
        for (const Code& code : message_type_->structure->codes) {
            if (code.first == code.last && code.first < types_.size()) {
                coverage.points.push_back({CoverageKind::message_type, std::to_string(code.first),
                                           code.label, types_[code.first]});
            }
        }
    }
    std::uint64_t in_some_uap = 0;
    for (const UapTable& uap : edition_->uap_tables()) {
        in_some_uap |= uap.items;
    }
    for (const Field& item : edition_->items()) {
        const std::uint64_t bit = bit_at(item.item);
        if ((in_some_uap & bit) != 0) {
            coverage.points.push_back(
                {CoverageKind::item, item.path, item.structure->title, (items_ & bit) != 0});
            list_inner_points(item, coverage.points);
        }
    }
    return coverage;
}

}  // namespace northmark
