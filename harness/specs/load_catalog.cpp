#include "harness/specs/load_catalog.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/format.h>

#include "harness/support/text_input.hpp"
#include "northmark/codec/definition.hpp"
#include "northmark/codec/spelling.hpp"

namespace northmark {
namespace {

namespace fs = std::filesystem;

std::optional<ShippedOverlay> shipped_overlay_for(std::string_view path) {
    for (const ShippedOverlay& overlay : shipped_overlays()) {
        if (overlay.name == path.substr(0, path.find('='))) {
            return overlay;
        }
    }
    return std::nullopt;
}

/// The overlay's text, with the value that `path` gives in the place of its constant's.
std::string overlay_text(const ShippedOverlay& overlay, const std::string& path) {
    std::string text(overlay.text);
    if (path == overlay.name) {
        return text;
    }
    const std::size_t constant = text.find("\nlet ");
    if (constant == std::string::npos) {
        throw Error(fmt::format("{}: the overlay {} takes no value", path, overlay.name));
    }
    const std::size_t value = text.find("= ", constant) + 2;
    return text.replace(value, text.find('\n', value) - value,
                        path.substr(overlay.name.size() + 1));
}

std::vector<std::string> definition_files_in(const std::string& folder) {
    std::vector<std::string> files;
    try {
        for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
            const fs::path& path = entry.path();
            const bool is_hidden = path.filename().string().starts_with('.');
            if (!is_hidden && !entry.is_directory() &&
                (path.extension() == ".def" || path.extension() == ".ast")) {
                files.push_back(path.string());
            }
        }
    } catch (const fs::filesystem_error& error) {
        throw Error(fmt::format("cannot read the folder {}: {}", folder, error.code().message()));
    }
    if (files.empty()) {
        throw Error(fmt::format("the folder {} holds no .def or .ast file", folder));
    }
    std::sort(files.begin(), files.end());
    return files;
}

void collect_definition_texts(const std::string& path, std::vector<DefinitionText>& texts) {
    std::error_code ignored;
    const fs::file_status status = fs::status(path, ignored);
    if (fs::is_directory(status)) {
        for (const std::string& file : definition_files_in(path)) {
            texts.push_back({file, read_text_file(file)});
        }
    } else if (status.type() != fs::file_type::not_found) {
        texts.push_back({path, read_text_file(path)});
    } else if (const std::optional<ShippedOverlay> overlay = shipped_overlay_for(path)) {
        texts.push_back({path, overlay_text(*overlay, path)});
    } else {
        std::vector<std::string> names;
        for (const ShippedOverlay& shipped : shipped_overlays()) {
            names.emplace_back(shipped.name);
        }
        throw Error(fmt::format("{} is no file, folder or shipped overlay{}", path,
                                did_you_mean(path.substr(0, path.find('=')), names)));
    }
}

}  // namespace

bool is_shipped_overlay(const std::string& path) {
    return shipped_overlay_for(path).has_value();
}

Catalog load_catalog(std::span<const std::string> paths) {
    std::vector<DefinitionText> waiting;
    for (const std::string& path : paths) {
        collect_definition_texts(path, waiting);
    }

    // A text may build on one that comes later, so those that fail are tried again after the rest.
    Catalog catalog;
    while (!waiting.empty()) {
        std::vector<DefinitionText> refused;
        std::vector<std::string> causes;
        for (const DefinitionText& text : waiting) {
            try {
                catalog.add(text.text, text.file);
            } catch (const DefinitionError& error) {
                refused.push_back(text);
                causes.emplace_back(error.what());
            }
        }
        if (refused.size() == waiting.size()) {
            throw FaultyDefinitions(fmt::format("{}", fmt::join(causes, "\n")));
        }
        waiting = std::move(refused);
    }
    return catalog;
}

}  // namespace northmark
