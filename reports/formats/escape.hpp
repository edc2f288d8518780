#pragma once

#include <string>
#include <string_view>

// Text from data, file names and other programs must stay text wherever it is shown.
namespace northmark {

/// Valid UTF-8 on one line, that cannot steer a terminal. Control characters and octets that are no
/// UTF-8 become `\x1b`; invisible characters that reorder or break text become `\u202e`.
[[nodiscard]] std::string terminal_safe(std::string_view text);

/// As `terminal_safe`, for the content or a quoted attribute of an XML or HTML element.
[[nodiscard]] std::string markup_safe(std::string_view text);

/// As `markup_safe`, but keeps the line feeds.
[[nodiscard]] std::string markup_safe_lines(std::string_view text);

/// As `terminal_safe`, for running text or a table cell: no markup, link or mention survives.
[[nodiscard]] std::string markdown_safe(std::string_view text);

/// Changes only the octets that are no UTF-8, to `\xff`.
[[nodiscard]] std::string valid_utf8(std::string_view text);

}  // namespace northmark
