#include "notation/syntax/outline.hpp"

#include <algorithm>
#include <bit>

namespace northmark::detail {
namespace {

constexpr std::size_t max_text_octets = std::size_t{2} << 20;
constexpr std::size_t max_line_octets = 4096;
constexpr std::uint32_t tab_width = 8;

std::uint32_t indent_of(std::string_view indentation) {
    std::uint32_t indent = 0;
    for (const char blank : indentation) {
        indent += blank == '\t' ? tab_width - indent % tab_width : 1;
    }
    return indent;
}

bool is_control_character(char character) {
    return static_cast<unsigned char>(character) < ' ' && character != '\t';
}

/// Enough of a test to tell UTF-8 from a legacy code page.
bool looks_like_utf8(std::string_view line) {
    int awaited = 0;
    for (const char character : line) {
        const int leading_ones = std::countl_one(static_cast<unsigned char>(character));
        if ((leading_ones == 1) != (awaited > 0) || leading_ones > 4) {
            return false;
        }
        awaited = leading_ones == 1 ? awaited - 1 : std::max(leading_ones - 1, 0);
    }
    return awaited == 0;
}

OutlineLines siblings_in(std::span<const OutlineLine> lines) {
    OutlineLines siblings;
    for (std::size_t next = 0; next < lines.size(); next += 1 + lines[next].below.size()) {
        if (lines[next].indent != lines.front().indent) {
            throw DefinitionError(lines[next].where(),
                                  "the indentation matches none of the lines above");
        }
        siblings.push_back(&lines[next]);
    }
    return siblings;
}

}  // namespace

Outline::Outline(SharedText source) : source_(std::move(source)) {
    if (source_->text.size() > max_text_octets) {
        throw DefinitionError({}, source_->file + ": a definition may not be larger than 2 MiB");
    }
    split_lines();
    nest_lines();
}

void Outline::split_lines() {
    std::string_view rest = source_->text;
    if (constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
        rest.starts_with(byte_order_mark)) {
        rest.remove_prefix(byte_order_mark.size());
    }
    for (std::uint32_t number = 1; !rest.empty(); ++number) {
        std::string_view line = rest.substr(0, rest.find('\n'));
        rest.remove_prefix(std::min(line.size() + 1, rest.size()));
        line = line.substr(0, line.find_last_not_of(" \t\r") + 1);

        // These lines are unfit to be shown under the message.
        const auto refuse = [&](const char* cause) {
            throw DefinitionError({}, source_->file + ':' + std::to_string(number) + ": " + cause);
        };
        if (std::any_of(line.begin(), line.end(), is_control_character)) {
            refuse("a control character; a definition is UTF-8 text");
        }
        if (!looks_like_utf8(line)) {
            refuse("this line is not UTF-8; save the file in that encoding");
        }
        if (line.size() > max_line_octets) {
            refuse("a line may not be longer than 4096 octets");
        }

        const std::size_t first = line.find_first_not_of(" \t");
        if (first != std::string_view::npos && line[first] != '#') {
            lines_.push_back({.source = &source_,
                              .text = line.substr(first),
                              .number = number,
                              .column = static_cast<std::uint32_t>(first + 1),
                              .indent = indent_of(line.substr(0, first))});
        }
    }
}

void Outline::nest_lines() {
    for (std::size_t index = lines_.size(); index-- > 0;) {
        std::size_t end = index + 1;
        while (end < lines_.size() && lines_[end].indent > lines_[index].indent) {
            end += 1 + lines_[end].below.size();
        }
        lines_[index].below = std::span(lines_).subspan(index + 1, end - index - 1);
    }
}

OutlineLines Outline::top() const {
    return siblings_in(lines_);
}

OutlineLines children_of(const OutlineLine& line) {
    return siblings_in(line.below);
}

void expect_no_children(const OutlineLine& line) {
    if (!line.below.empty()) {
        throw DefinitionError(line.below.front().where(),
                              "this line is indented, but the one above can have no parts");
    }
}

}  // namespace northmark::detail
