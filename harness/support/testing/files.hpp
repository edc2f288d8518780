#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include <gtest/gtest.h>

#include "northmark/codec/bytes.hpp"

namespace northmark::testing {

/// A fresh folder that is removed, with all in it, when the object goes.
class TemporaryFolder {
public:
    TemporaryFolder();
    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;
    ~TemporaryFolder();

    [[nodiscard]] std::string path(std::string_view name = "") const;

    /// Writes a file and returns its path.
    std::string write(std::string_view name, std::string_view content) const;
    std::string write(std::string_view name, Bytes content) const;

private:
    std::filesystem::path folder_;
};

[[nodiscard]] std::string read_text(const std::filesystem::path& path);
[[nodiscard]] Buffer read_bytes(const std::filesystem::path& path);

/// Octets from hex digits, which may be spaced.
[[nodiscard]] Buffer octets(std::string_view hex);

/// A path in the project's source tree.
[[nodiscard]] std::string source_path(std::string_view relative);

/// A path in the folder of reference data that NORTHMARK_SHARED names.
[[nodiscard]] std::string shared_path(std::string_view relative);
[[nodiscard]] bool has_shared_data();

}  // namespace northmark::testing

#define SKIP_WITHOUT_SHARED_DATA()                     \
    if (!::northmark::testing::has_shared_data()) {    \
        GTEST_SKIP() << "NORTHMARK_SHARED is not set"; \
    }
