#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "northmark/codec/definition.hpp"

namespace northmark {

struct DefinitionChange {
    enum class Aspect : std::uint8_t {
        structure,  ///< Layout, scale, unit, limits, code numbers or UAP.
        rules,      ///< Presence rules, fixed values, roles and message kinds.
        wording,    ///< Titles and labels.
    };

    Aspect aspect = Aspect::structure;
    std::string place;  ///< "020/TYP", "UAP", "rules".
    std::string what;   ///< "LSB: 1/4 -> 1/16"
};

/// Every way in which `after` differs from `before`, in the order of their items. A field that
/// only one has is listed without its parts.
[[nodiscard]] std::vector<DefinitionChange> compare_definitions(const Definition& before,
                                                                const Definition& after);

}  // namespace northmark
