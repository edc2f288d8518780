#include "harness/scenario/model/pattern.hpp"

#include <vector>

#include <fmt/format.h>
#include <re2/re2.h>

#include "harness/support/error.hpp"

namespace northmark::scenarios {

struct Pattern::Compiled : RE2 {
    using RE2::RE2;
};

Pattern::Pattern(const std::string& text) {
    if (text.size() > longest_text) {
        throw Error(fmt::format("a pattern may have at most {} characters", longest_text));
    }
    RE2::Options options(RE2::Quiet);
    options.set_max_mem(2 << 20);
    // Older releases of RE2 know only the spelling (?P<name>...).
    std::string spelt = text;
    RE2::GlobalReplace(&spelt, R"((^|[^\\])\(\?<(\w))", R"(\1(?P<\2)");
    compiled_ = std::make_shared<const Compiled>(spelt, options);
    if (!compiled_->ok()) {
        throw Error("this is no regular expression of RE2: " + compiled_->error());
    }
}

bool Pattern::matches(std::string_view line) const {
    return RE2::PartialMatch({line.data(), line.size()}, *compiled_);
}

int Pattern::group_named(const std::string& name) const {
    std::string names;
    for (const auto& [known, number] : compiled_->NamedCapturingGroups()) {
        if (known == name) {
            return number;
        }
        names += (names.empty() ? "; it has " : ", ") + known;
    }
    throw Error(fmt::format("'matches' has no group (?P<{}>...){}", name, names));
}

std::optional<std::string_view> Pattern::group_in(std::string_view line, int group) const {
    std::vector<re2::StringPiece> groups(static_cast<std::size_t>(group) + 1);
    if (!compiled_->Match({line.data(), line.size()}, 0, line.size(), RE2::UNANCHORED,
                          groups.data(), group + 1) ||
        groups.back().data() == nullptr) {
        return std::nullopt;
    }
    return std::string_view(groups.back().data(), groups.back().size());
}

}  // namespace northmark::scenarios
