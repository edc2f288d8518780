#include "harness/scenario/systems/output_tail.hpp"

#include <algorithm>

namespace northmark {

void OutputTail::add(std::string_view piece) {
    total_ += piece.size();
    held_ += piece;
    // Trimming at each piece would move the whole tail every time.
    if (held_.size() > most_octets_ + most_octets_ / 4) {
        held_.erase(0, held_.size() - most_octets_);
    }
}

std::string_view OutputTail::text() const {
    return std::string_view(held_).substr(held_.size() - std::min(held_.size(), most_octets_));
}

std::vector<std::string> OutputTail::last_lines(std::size_t count) const {
    constexpr std::size_t longest_line = 400;
    std::vector<std::string> lines;
    std::string_view rest = text();
    while (!rest.empty() && lines.size() < count) {
        const std::size_t line_end = rest.find_last_of("\r\n");
        const std::size_t begin = line_end == std::string_view::npos ? 0 : line_end + 1;
        const std::string_view line = rest.substr(begin);
        if (line.size() > longest_line) {
            lines.emplace_back(line.substr(0, longest_line)).append("...");
        } else if (!line.empty()) {
            lines.emplace_back(line);
        }
        rest = rest.substr(0, begin == 0 ? 0 : line_end);
    }
    std::ranges::reverse(lines);
    return lines;
}

}  // namespace northmark
