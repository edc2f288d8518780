#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "harness/support/file_descriptor.hpp"

// Text as people save it becomes UTF-8 with LF line ends and no byte-order mark.
namespace northmark {

/// Takes a stream in pieces of any size. UTF-16 is recognised by its mark or, lacking one, by a
/// zero octet in its first character. Other octets pass as they are.
class TextDecoder {
public:
    void decode(std::string_view piece, std::string& out);
    /// At the end of the stream.
    void finish(std::string& out);

private:
    enum class Encoding : std::uint8_t { unknown, utf8, utf16_le, utf16_be };

    void detect_encoding();
    void decode_held(std::string& out);
    void put_utf8(std::string_view text, std::string& out);
    void put_utf16(char32_t unit, std::string& out);

    Encoding encoding_ = Encoding::unknown;
    std::string held_;
    char32_t high_surrogate_ = 0;
    bool after_carriage_return_ = false;
};

[[nodiscard]] std::string decode_text(std::string_view whole);

/// Appends one code point.
void append_utf8(char32_t code_point, std::string& out);

inline constexpr std::size_t largest_text_file = std::size_t{16} << 20;

/// A whole file, or stdin for "-", decoded. Throws `Error` when it is unreadable or over `limit`.
[[nodiscard]] std::string read_text_file(const std::string& path,
                                         std::size_t limit = largest_text_file);

/// The lines of a file of any size, or of stdin for "-", decoded.
class TextLines {
public:
    static constexpr std::size_t longest_line = std::size_t{4} << 20;

    explicit TextLines(const std::string& path, std::size_t longest = longest_line);

    /// Without its line end, and valid until the next call. Throws `Error` for one past `longest`.
    [[nodiscard]] std::optional<std::string_view> next();
    /// "file:line" of the last line.
    [[nodiscard]] std::string place() const;

private:
    std::size_t longest_;
    std::string name_;
    FileDescriptor file_;
    TextDecoder decoder_;
    std::string text_;
    std::size_t consumed_ = 0;
    std::uint64_t line_ = 0;
    bool at_end_ = false;
};

}  // namespace northmark
