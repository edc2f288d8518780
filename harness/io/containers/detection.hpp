#pragma once

#include "harness/io/inputs/input_window.hpp"
#include "harness/io/inputs/read_context.hpp"

namespace northmark::io_detail {

struct Detection {
    std::optional<Container> container;
    /// Without a container, the rest of a sentence that begins with the input's name: "is empty".
    std::string refusal;
    bool may_be_damaged_recording = false;  ///< Unlike text and empty files.
};

/// Finds the container from the start of `input`, and consumes nothing.
[[nodiscard]] Detection detect_container(InputWindow& input, const ReadContext& context);

}  // namespace northmark::io_detail
