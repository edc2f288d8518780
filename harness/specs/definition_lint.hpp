#pragma once

#include <string>
#include <vector>

#include "northmark/codec/definition.hpp"

namespace northmark {

class Edition;

struct DefinitionFlaw {
    Location where;
    std::string cause;
};

/// What does not stop an edition from compiling, but is unlikely to be what its author meant.
[[nodiscard]] std::vector<DefinitionFlaw> find_flaws(const Edition& edition);

}  // namespace northmark
