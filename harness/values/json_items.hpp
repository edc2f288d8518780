#pragma once

#include <vector>

#include "harness/values/json_value.hpp"
#include "northmark/codec/record_builder.hpp"

namespace northmark {

/// A value of the JSON, and the element that it was given for.
struct GivenElement {
    const JsonValue* value = nullptr;
    const Field* field = nullptr;
    std::size_t repetition = 0;
};

/// Starts `builder` over with the items of an object as `JsonFormat` writes it. Elements left out
/// of an item are zero. Throws `Error` with the path and the cause. `has_former_scales` is for a
/// line of an earlier release: see `Structure::former_scale`.
std::vector<GivenElement> set_items(RecordBuilder& builder, const JsonValue& items,
                                    bool has_former_scales = false);

}  // namespace northmark
