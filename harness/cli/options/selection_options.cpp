#include "harness/cli/options/selection_options.hpp"

#include <fmt/core.h>

namespace northmark::cli {
namespace {

template <typename Key>
std::vector<Key> listed_keys(const Arguments& arguments, const std::string& option,
                             std::optional<Key> (*parse)(std::string_view),
                             std::string_view expected) {
    std::vector<Key> keys;
    for (const std::string& word : arguments.list(option)) {
        const auto key = parse(word);
        if (!key) {
            throw Error(fmt::format("--{} takes {}, not '{}'", option, expected, word));
        }
        keys.push_back(*key);
    }
    return keys;
}

std::optional<TimeBound> time_bound_from(const Arguments& arguments, const std::string& option) {
    const auto text = arguments.text(option);
    return text ? std::optional(parse_time_bound(*text)) : std::nullopt;
}

}  // namespace

void declare_selection_options(po::options_description& options) {
    auto add = options.add_options();
    add("cat", values("N"), "only these categories (repeat it, or use commas)");
    add("source", values("SAC/SIC"), "only these sources");
    add("where", value("EXPR"), "only records that match: 'I010/161/TRK == 12'");
    add("from", value("TIME"), "only from then on: 90s after the start, 12:30:15, or ISO 8601");
    add("until", value("TIME"), "only before then");
}

Selection selection_from(const Arguments& arguments, const Catalog& catalog) {
    Selection selection;
    selection.categories = listed_keys(arguments, "cat", parse_category, "a number up to 255");
    selection.sources = listed_keys(arguments, "source", parse_source, "SAC/SIC, as in 0/7");
    selection.window = {time_bound_from(arguments, "from"), time_bound_from(arguments, "until")};
    if (const auto where = arguments.text("where")) {
        try {
            selection.where.emplace(*where, catalog);
        } catch (const Error& error) {
            throw Error(fmt::format("--where: {}", error.what()));
        }
    }
    return selection;
}

}  // namespace northmark::cli
