#include "harness/records/editions/pin.hpp"

#include <algorithm>
#include <vector>

#include <fmt/core.h>

#include "harness/support/error.hpp"
#include "northmark/codec/catalog.hpp"

namespace northmark {
namespace {

/// What is before and after the first `separator`.
std::pair<std::string_view, std::optional<std::string_view>> split_pin(std::string_view text,
                                                                       char separator) {
    const std::size_t at = text.find(separator);
    if (at == std::string_view::npos) {
        return {text, std::nullopt};
    }
    return {text.substr(0, at), text.substr(at + 1)};
}

Version known_version(std::string_view text, const std::vector<Version>& known,
                      const std::string& what) {
    const auto version = parse_version(text);
    if (version && std::ranges::find(known, *version) != known.end()) {
        return *version;
    }
    if (known.empty()) {
        throw Error(fmt::format("{} has no definition; --specs adds one", what));
    }
    std::string list;
    for (const Version each : known) {
        list += (list.empty() ? "" : ", ") + to_string(each);
    }
    throw Error(fmt::format("{} has no edition '{}'; there are {}", what, text, list));
}

}  // namespace

EditionPin parse_edition_pin(std::string_view text, const Catalog& catalog) {
    const auto [subject, editions] = split_pin(text, '=');
    const auto [category_text, source_text] = split_pin(subject, '@');
    const auto category = parse_category(category_text);
    const auto source = source_text ? parse_source(*source_text) : std::nullopt;
    if (!category || !editions || editions->empty() || (source_text && !source)) {
        throw Error(fmt::format(
            "'{}' pins no edition: write CAT=EDITION, as in 21=2.4, 21=2.4+1.5 or 21@0/7=2.4",
            text));
    }
    EditionPin pin{.category = *category, .source = source};
    const auto [version, expansion] = split_pin(*editions, '+');
    if (!version.empty()) {
        pin.version = known_version(version, catalog.versions(*category), to_string(*category));
    }
    if (expansion) {
        pin.expansion = known_version(*expansion, catalog.expansions(*category),
                                      "the expansion field of " + to_string(*category));
    }
    return pin;
}

std::string to_string(const EditionPin& pin) {
    return fmt::format("{}{}={}{}", number_of(pin.category),
                       pin.source ? '@' + to_string(*pin.source) : "",
                       pin.version ? to_string(*pin.version) : "",
                       pin.expansion ? '+' + to_string(*pin.expansion) : "");
}

}  // namespace northmark
