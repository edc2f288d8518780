#include "embedded.hpp"

#include "northmark/codec/catalog.hpp"

namespace northmark {

std::shared_ptr<const DefinitionText> detail::embedded_text(std::string_view path) {
    for (const EmbeddedFile& file : embedded_files()) {
        if (file.path == path) {
            return std::make_shared<const DefinitionText>(
                DefinitionText{"built-in " + std::string(path), std::string(file.text)});
        }
    }
    throw std::logic_error(std::string(path) + " is not embedded");
}

std::vector<ShippedOverlay> shipped_overlays() {
    constexpr std::string_view folder = "overlays/";
    std::vector<ShippedOverlay> overlays;
    for (const detail::EmbeddedFile& file : detail::embedded_files()) {
        if (file.path.starts_with(folder)) {
            const std::string_view name = file.path.substr(folder.size());
            overlays.push_back({name.substr(0, name.rfind('.')), file.text});
        }
    }
    return overlays;
}

}  // namespace northmark
