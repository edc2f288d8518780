#pragma once

#include "harness/io/inputs/input_window.hpp"

namespace northmark::io_detail {

/// What `input` unpacks to, if it begins as gzip, zstd, xz or bzip2 do; otherwise `input` itself.
/// Joined archives unpack to their joined content. A damaged one gives all before the damage.
[[nodiscard]] InputWindow decompressed(InputWindow input);

}  // namespace northmark::io_detail
