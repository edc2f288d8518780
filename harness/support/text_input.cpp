#include "harness/support/text_input.hpp"

#include <array>
#include <cerrno>

#include <fcntl.h>
#include <fmt/core.h>

#include "harness/support/error.hpp"

namespace northmark {
namespace {

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

std::string shown_input_name(const std::string& path) {
    return path == "-" ? "stdin" : path;
}

FileDescriptor open_text(const std::string& path) {
    FileDescriptor file(path == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                    : ::open(path.c_str(), O_RDONLY | O_CLOEXEC));
    if (!file) {
        throw_system_error("cannot read " + shown_input_name(path));
    }
    return file;
}

/// Appends the next piece to `out`. False at the end of the file.
bool read_text_piece(const FileDescriptor& file, const std::string& name, TextDecoder& decoder,
                     std::string& out) {
    std::array<char, 65536> piece;
    ssize_t size = 0;
    while ((size = ::read(file.get(), piece.data(), piece.size())) < 0) {
        if (errno != EINTR) {
            throw_system_error("cannot read " + name);
        }
    }
    if (size == 0) {
        decoder.finish(out);
        return false;
    }
    decoder.decode({piece.data(), static_cast<std::size_t>(size)}, out);
    return true;
}

}  // namespace

void append_utf8(char32_t code_point, std::string& out) {
    if (code_point < 0x80) {
        out += static_cast<char>(code_point);
        return;
    }
    const unsigned following = code_point < 0x800 ? 1 : (code_point < 0x10000 ? 2 : 3);
    constexpr std::array<unsigned, 4> leading_bits{0, 0xC0, 0xE0, 0xF0};
    out += static_cast<char>(leading_bits[following] | code_point >> (6 * following));
    for (unsigned left = following; left > 0; --left) {
        out += static_cast<char>(0x80 | (code_point >> (6 * (left - 1)) & 0x3F));
    }
}

void TextDecoder::decode(std::string_view piece, std::string& out) {
    if (encoding_ == Encoding::utf8) {
        put_utf8(piece, out);
        return;
    }
    held_ += piece;
    if (encoding_ != Encoding::unknown || held_.size() >= utf8_mark.size()) {
        decode_held(out);
    }
}

void TextDecoder::finish(std::string& out) {
    decode_held(out);
}

void TextDecoder::detect_encoding() {
    encoding_ = Encoding::utf8;
    if (held_.starts_with(utf8_mark)) {
        held_.erase(0, utf8_mark.size());
    } else if (held_.starts_with("\xFF\xFE") || held_.starts_with("\xFE\xFF")) {
        encoding_ = held_.front() == '\xFF' ? Encoding::utf16_le : Encoding::utf16_be;
        held_.erase(0, 2);
    } else if (held_.size() >= 2 && (held_[0] == '\0') != (held_[1] == '\0')) {
        encoding_ = held_[1] == '\0' ? Encoding::utf16_le : Encoding::utf16_be;
    }
}

void TextDecoder::decode_held(std::string& out) {
    if (encoding_ == Encoding::unknown) {
        detect_encoding();
    }
    if (encoding_ == Encoding::utf8) {
        put_utf8(held_, out);
        held_.clear();
        return;
    }
    const std::size_t high = encoding_ == Encoding::utf16_le ? 1 : 0;
    std::size_t at = 0;
    for (; at + 1 < held_.size(); at += 2) {
        const char32_t high_octet = static_cast<unsigned char>(held_[at + high]);
        const char32_t low_octet = static_cast<unsigned char>(held_[at + 1 - high]);
        put_utf16(high_octet << 8 | low_octet, out);
    }
    held_.erase(0, at);
}

void TextDecoder::put_utf8(std::string_view text, std::string& out) {
    while (!text.empty()) {
        if (std::exchange(after_carriage_return_, false) && text.front() == '\n') {
            text.remove_prefix(1);
        }
        const std::size_t end = text.find('\r');
        out += text.substr(0, end);
        if (end == std::string_view::npos) {
            return;
        }
        out += '\n';
        after_carriage_return_ = true;
        text.remove_prefix(end + 1);
    }
}

void TextDecoder::put_utf16(char32_t unit, std::string& out) {
    constexpr char32_t first_high = 0xD800;
    constexpr char32_t first_low = 0xDC00;
    constexpr char32_t past_surrogates = 0xE000;
    constexpr char32_t replacement = 0xFFFD;
    const bool is_high = unit >= first_high && unit < first_low;
    const bool is_low = unit >= first_low && unit < past_surrogates;
    const char32_t before = std::exchange(high_surrogate_, is_high ? unit : 0);
    std::string text;
    if (is_low && before != 0) {
        append_utf8(0x10000 + ((before - first_high) << 10) + (unit - first_low), text);
    } else if (is_low || before != 0) {
        append_utf8(replacement, text);
    }
    if (!is_high && !is_low) {
        append_utf8(unit, text);
    }
    put_utf8(text, out);
}

std::string decode_text(std::string_view whole) {
    std::string text;
    TextDecoder decoder;
    decoder.decode(whole, text);
    decoder.finish(text);
    return text;
}

std::string read_text_file(const std::string& path, std::size_t limit) {
    const FileDescriptor file = open_text(path);
    const std::string name = shown_input_name(path);
    TextDecoder decoder;
    std::string text;
    while (read_text_piece(file, name, decoder, text)) {
        if (text.size() > limit) {
            throw Error(fmt::format("{}: over the limit of {} KiB", name, limit >> 10));
        }
    }
    return text;
}

TextLines::TextLines(const std::string& path, std::size_t longest)
    : longest_(longest), name_(shown_input_name(path)), file_(open_text(path)) {}

std::optional<std::string_view> TextLines::next() {
    ++line_;
    std::size_t end = text_.find('\n', consumed_);
    while (end == std::string::npos && !at_end_) {
        text_.erase(0, std::exchange(consumed_, 0));
        if (text_.size() > longest_) {
            throw Error(fmt::format("{}: the line is over {} MiB", place(), longest_ >> 20));
        }
        const std::size_t searched = text_.size();
        at_end_ = !read_text_piece(file_, name_, decoder_, text_);
        end = text_.find('\n', searched);
    }
    if (consumed_ >= text_.size()) {
        return std::nullopt;
    }
    end = std::min(end, text_.size());
    const std::size_t begin = std::exchange(consumed_, end + 1);
    return std::string_view(text_).substr(begin, end - begin);
}

std::string TextLines::place() const {
    return fmt::format("{}:{}", name_, line_);
}

}  // namespace northmark
