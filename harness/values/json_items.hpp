#pragma once

#include "harness/values/json_value.hpp"
#include "northmark/codec/record_builder.hpp"

namespace northmark {

/// Starts `builder` over with the items of an object as `JsonFormat` writes it. Elements left out
/// of an item are zero. Throws `Error` with the path and the cause. `has_former_scales` is for a
/// line of an earlier release: see `Structure::former_scale`.
void set_items(RecordBuilder& builder, const JsonValue& items, bool has_former_scales = false);

}  // namespace northmark
