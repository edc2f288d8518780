#include "harness/scenario/file/variables.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "northmark/codec/spelling.hpp"

namespace northmark::scenarios {
namespace {

const std::string& value_named(const std::string& name, const Variables& variables) {
    if (const auto found = variables.find(name); found != variables.end()) {
        return found->second;
    }
    std::vector<std::string> names;
    for (const auto& [known, value] : variables) {
        names.push_back(known);
    }
    const std::string hint = did_you_mean(name, names);
    throw Error(fmt::format(
        "there is no variable '{}' here{}", name,
        hint.empty() ? "; declare it under 'variables', or write $${ for a plain ${" : hint));
}

}  // namespace

std::string expand(std::string_view text, const Variables& variables,
                   std::vector<std::string>* used) {
    std::string expanded;
    for (std::size_t open = 0; (open = text.find("${")) != std::string_view::npos;) {
        expanded += text.substr(0, open);
        if (open > 0 && text[open - 1] == '$') {
            expanded += '{';
            text.remove_prefix(open + 2);
            continue;
        }
        const std::size_t close = text.find('}', open);
        if (close == std::string_view::npos) {
            throw Error("${ lacks its }; inside [...] or {...}, put the whole text in quotes");
        }
        const std::string name(text.substr(open + 2, close - open - 2));
        expanded += value_named(name, variables);
        if (expanded.size() > longest_expansion) {
            throw Error("the variables make this text longer than 1 MiB");
        }
        if (used != nullptr && std::ranges::find(*used, name) == used->end()) {
            used->push_back(name);
        }
        text.remove_prefix(close + 1);
    }
    return expanded += text;
}

Variables variables_of(const Channel& channel, const NetworkAddress& address,
                       const std::string& scratch) {
    if (channel.medium == Medium::file) {
        return {{channel.name + ".path", path_of(channel, scratch)}};
    }
    if (channel.medium != Medium::network) {
        return {};
    }
    return {{channel.name + ".port", std::to_string(address.port)},
            {channel.name + ".host", address.host},
            {channel.name + ".url", to_string(address)}};
}

std::string path_of(const Channel& file_channel, const std::string& scratch) {
    const std::string_view extension = file_channel.content == ChannelContent::asterix
                                           ? extension_of(file_channel.container)
                                       : file_channel.carries_text() ? "txt"
                                                                     : "bin";
    return fmt::format("{}/{}.{}", scratch, file_channel.name, extension);
}

}  // namespace northmark::scenarios
