#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace northmark {

/// The end of what a program wrote, in bounded memory.
class OutputTail {
public:
    explicit OutputTail(std::size_t most_octets) : most_octets_(most_octets) {}

    void add(std::string_view piece);

    [[nodiscard]] std::string_view text() const;
    /// How many octets came before `text`.
    [[nodiscard]] std::uint64_t evicted() const { return total_ - text().size(); }
    /// Without empty lines, and each cut to a length that suits a report.
    [[nodiscard]] std::vector<std::string> last_lines(std::size_t count) const;

private:
    std::size_t most_octets_;
    std::string held_;
    std::uint64_t total_ = 0;
};

}  // namespace northmark
