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
        if (storage_.size() - size_ < size) [[unlikely]] {
            storage_.resize(std::max(storage_.size() * 2, size_ + size));
        }
        return storage_.data() + size_;
    }
    void advance_to(const char* end) { size_ = static_cast<std::size_t>(end - storage_.data()); }

    void append(std::string_view text) {
        advance_to(std::ranges::copy(text, room(text.size())).out);
    }

    void append(char character) {
        *room(1) = character;
        ++size_;
    }
    void append(std::size_t count, char character) {
        advance_to(std::fill_n(room(count), count, character));
    }

    [[nodiscard]] std::string_view text() const { return {storage_.data(), size_}; }
    void clear() { size_ = 0; }

private:
    std::vector<char> storage_;
    std::size_t size_ = 0;
};

}  // namespace northmark
