#pragma once

#include <memory>
#include <vector>

#include "harness/io/network/live_source.hpp"
#include "harness/io/recording.hpp"

namespace northmark::cli {

/// Live feeds as a recording, with an input for each receiver. What the kernel dropped, and a block
/// that the end of listening cut, are its findings.
[[nodiscard]] std::unique_ptr<Recording> open_live_recording(
    std::vector<std::unique_ptr<Receiver>> receivers, LiveOptions live,
    const InputOptions& options);

}  // namespace northmark::cli
