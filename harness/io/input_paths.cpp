#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include "harness/io/recording.hpp"
#include "harness/support/error.hpp"

namespace northmark {
namespace {

std::vector<std::string> files_below(const std::string& folder) {
    namespace fs = std::filesystem;
    std::vector<std::string> files;
    try {
        for (fs::recursive_directory_iterator entry(folder), end; entry != end; ++entry) {
            if (entry->path().filename().string().starts_with('.')) {
                entry.disable_recursion_pending();
            } else if (entry->is_directory() && entry->is_symlink()) {
                throw Error(
                    fmt::format("{} is a link to a folder, which is not followed; give "
                                "the folders one by one",
                                entry->path().string()));
            } else if (entry->is_regular_file() || !entry->exists()) {
                // A broken link stays in the list, so that opening it fails.
                files.push_back(entry->path().string());
            }
        }
    } catch (const fs::filesystem_error& error) {
        throw Error(fmt::format("cannot list all of {}: {}", folder, error.code().message()));
    }
    if (files.empty()) {
        throw Error(fmt::format("the folder {} holds no file", folder));
    }
    std::ranges::sort(files);
    return files;
}

}  // namespace

std::vector<std::string> files_in(const std::vector<std::string>& paths) {
    std::vector<std::string> files;
    for (const std::string& path : paths) {
        std::error_code failure;
        if (path != "-" && std::filesystem::is_directory(path, failure)) {
            std::ranges::move(files_below(path), std::back_inserter(files));
        } else if (failure) {
            throw Error(fmt::format("cannot read {}: {}", path, failure.message()));
        } else {
            files.push_back(path);
        }
    }
    return files;
}

}  // namespace northmark
