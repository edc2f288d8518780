#pragma once

#include <algorithm>
#include <cstring>
#include <string_view>
#include <vector>

namespace northmark {

/// Text that grows at its end, for writers that check for room once and then write several pieces.
class TextBuffer {
public:
    /// The end of the text, with room for `size` more. Follow with `advance_to`.
    [[nodiscard]] char* room(std::size_t size) {
        if (size_ + size > storage_.size()) [[unlikely]] {
            grow(size);
        }
        return storage_.data() + size_;
    }
    void advance_to(const char* end) { size_ = static_cast<std::size_t>(end - storage_.data()); }

    void append(std::string_view text) {
        std::char_traits<char>::copy(room(text.size()), text.data(), text.size());
        size_ += text.size();
    }

    void append(char character) {
        *room(1) = character;
        ++size_;
    }
    void append(std::size_t count, char character) {
        std::char_traits<char>::assign(room(count), count, character);
        size_ += count;
    }

    [[nodiscard]] std::string_view text() const { return {storage_.data(), size_}; }
    void clear() { size_ = 0; }

private:
    [[gnu::noinline]] void grow(std::size_t size) {
        storage_.resize(std::max(storage_.size() * 2, size_ + size));
    }

    std::vector<char> storage_;
    std::size_t size_ = 0;
};

}  // namespace northmark
