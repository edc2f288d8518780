#pragma once

#include <memory>
#include <vector>

#include "harness/io/network/live_source.hpp"
#include "harness/io/recording.hpp"

namespace northmark::cli {

/// Live feeds as a recording, with an input for each receiver. Its findings are what the kernel
/// dropped, outages, silent feeds, and a block that the end of listening cut. With `unwraps`, it
/// takes ORADIS frames and wrappers off the datagrams.
[[nodiscard]] std::unique_ptr<Recording> open_live_recording(
    std::vector<std::unique_ptr<Receiver>> receivers, LiveOptions live, const InputOptions& options,
    bool unwraps = true);

}  // namespace northmark::cli
