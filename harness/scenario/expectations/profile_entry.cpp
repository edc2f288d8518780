#include "harness/scenario/expectations/profile_entry.hpp"

namespace northmark::scenarios {

Profile read_profile_at(const YamlNode& node, const Reader& reader) {
    if (node.is_map()) {
        return profile_from(node, reader.catalog());
    }
    const std::string& path = reader.scenario.profile_files.emplace_back(reader.path(node));
    return node.parsed([&](const std::string& /*written*/) {
        return reader.settings.opens_files ? load_profile(path, reader.catalog()) : Profile{};
    });
}

}  // namespace northmark::scenarios
