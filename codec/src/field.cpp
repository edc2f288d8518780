#include "northmark/codec/field.hpp"

namespace northmark {

const Code* Field::code(std::uint64_t raw) const {
    const Code* found = nullptr;
    for (const Code& entry : structure->codes) {
        // A single code says more than an open range around it.
        if (raw >= entry.first && raw <= entry.last &&
            (found == nullptr || entry.first == entry.last)) {
            found = &entry;
        }
    }
    return found;
}

const Field* Field::find_part(std::string_view part_name) const {
    for (const Field& part : parts) {
        if (!part.structure->name.empty()) {
            if (part.name == part_name) {
                return &part;
            }
        } else if (const Field* found = part.find_part(part_name)) {
            return found;
        }
    }
    return nullptr;
}

}  // namespace northmark
