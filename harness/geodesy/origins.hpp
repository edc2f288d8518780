#pragma once

#include <map>

#include "harness/geodesy/frame.hpp"
#include "northmark/codec/identifiers.hpp"

namespace northmark {

/// The origin of each source's local co-ordinates.
using Origins = std::map<Source, GeoPoint>;

/// Takes "0/107=41.297063,2.078447", perhaps with a height. Throws `Error`.
void add_origin(Origins& origins, std::string_view text);

}  // namespace northmark
