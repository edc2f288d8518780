#pragma once

#include <memory>

#include "harness/io/inputs/input_window.hpp"
#include "harness/io/inputs/read_context.hpp"

// The reader of each container. `input` and `context` must outlive it. A reader reports nothing
// before its first `next`, and is not called again once that has given null.
namespace northmark::io_detail {

using Reader = std::unique_ptr<PacketSource>;

[[nodiscard]] Reader read_raw(InputWindow& input, const ReadContext& context);

/// pcap or pcapng.
[[nodiscard]] Reader read_capture(Container container, InputWindow& input,
                                  const ReadContext& context);

/// Final, GPS, ORADIS, RFF or rply.
[[nodiscard]] Reader read_recorder_file(Container container, InputWindow& input,
                                        const ReadContext& context);

/// Hex text or ast-tool's simple format.
[[nodiscard]] Reader read_text_lines(Container container, InputWindow& input,
                                     const ReadContext& context);

}  // namespace northmark::io_detail
