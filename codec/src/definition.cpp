#include "northmark/codec/definition.hpp"

#include <algorithm>
#include <string_view>

namespace northmark {
namespace {

std::string_view definition_line(std::string_view text, std::uint32_t line) {
    if (constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
        text.starts_with(byte_order_mark)) {
        text.remove_prefix(byte_order_mark.size());
    }
    for (std::uint32_t passed = 1; passed < line; ++passed) {
        const std::size_t end = text.find('\n');
        text.remove_prefix(end == std::string_view::npos ? text.size() : end + 1);
    }
    return text.substr(0, text.find_first_of("\r\n"));
}

std::string diagnostic_at(const Location& where, const std::string& cause) {
    if (!where.source) {
        return cause;
    }
    const std::string place =
        where.source->file + ':' + std::to_string(where.line) + ':' + std::to_string(where.column);
    std::string line(definition_line(where.source->text, where.line));
    // A tab counts as one column, so it must be as wide as one.
    std::replace(line.begin(), line.end(), '\t', ' ');
    const std::string indent(std::max(where.column, 1U) - 1, ' ');
    return place + ": " + cause + "\n  " + line + "\n  " + indent + '^';
}

}  // namespace

DefinitionError::DefinitionError(const Location& where, const std::string& cause)
    : std::runtime_error(diagnostic_at(where, cause)) {}

}  // namespace northmark
