#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "northmark/codec/definition.hpp"

namespace northmark::detail {

struct EmbeddedFile {
    std::string_view path;  ///< Within codec/definitions: "cat010/1.1.def".
    std::string_view text;
};

/// The build generates this function.
[[nodiscard]] std::span<const EmbeddedFile> embedded_files();

/// The file at `path`, which must be one of the embedded ones.
[[nodiscard]] std::shared_ptr<const DefinitionText> embedded_text(std::string_view path);

}  // namespace northmark::detail
