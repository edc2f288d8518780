#include "harness/support/yaml/document.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "harness/support/text_input.hpp"
#include "harness/support/yaml/detail/tree_builder.hpp"

namespace northmark {
namespace {

using yaml_detail::place_at;
using yaml_detail::SharedYamlFile;

/// The parser would take some of them for the end of the file.
void refuse_control_characters(const SharedYamlFile& file) {
    const auto found = std::ranges::find_if(file->text, [](char octet) {
        return static_cast<unsigned char>(octet) < ' ' && octet != '\n' && octet != '\t';
    });
    if (found != file->text.end()) {
        place_at(file, static_cast<std::size_t>(found - file->text.begin()))
            .fail("a control character: this is not YAML in UTF-8 or UTF-16");
    }
}

/// The parser drops any line that opens with %, wherever it stands.
void refuse_unknown_directives(const SharedYamlFile& file) {
    const std::string lines = '\n' + file->text;
    for (std::size_t at = lines.find("\n%"); at != std::string::npos;
         at = lines.find("\n%", at + 1)) {
        if (!std::string_view(lines).substr(at).starts_with("\n%YAML ")) {
            place_at(file, at).fail("a line may not open with %; a comment opens with #");
        }
    }
}

YamlNode parse_decoded(std::string text, std::string name) {
    if (text.size() > largest_yaml_text) {
        throw Error(fmt::format("{}: over the limit of {} KiB", name, largest_yaml_text >> 10));
    }
    // The parser would skip a second mark, and count its places from after it.
    constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
    std::size_t start = 0;
    while (std::string_view(text).substr(start).starts_with(byte_order_mark)) {
        start += byte_order_mark.size();
    }
    text.erase(0, start);
    const auto file = std::make_shared<const YamlFile>(YamlFile{std::move(name), std::move(text)});
    refuse_control_characters(file);
    refuse_unknown_directives(file);
    return yaml_detail::build_yaml_tree(file);
}

}  // namespace

YamlNode parse_yaml(std::string_view text, std::string name) {
    return parse_decoded(decode_text(text), std::move(name));
}

YamlNode load_yaml(const std::string& path) {
    return parse_decoded(read_text_file(path, largest_yaml_text), path);
}

}  // namespace northmark
