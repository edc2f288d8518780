#pragma once

#include <span>
#include <string>

#include "harness/support/error.hpp"
#include "northmark/codec/catalog.hpp"

namespace northmark {

/// The definitions could be read, but they are at fault.
class FaultyDefinitions : public Error {
public:
    using Error::Error;
};

/// The built-in editions, and on top of them the definitions at `paths`. Each path is a file, a
/// folder of `.def` and `.ast` files, or the name of a shipped overlay, which may set that
/// overlay's constant: "cat001-position-factor=2". Throws `Error`.
[[nodiscard]] Catalog load_catalog(std::span<const std::string> paths);

/// Whether `path` names a shipped overlay, and so is not to be resolved against a folder.
[[nodiscard]] bool is_shipped_overlay(const std::string& path);

}  // namespace northmark
