#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>

namespace northmark::detail {

/// "[######------]  50%  512 of 1,024 MB", or "512 MB read" where the total is unknown.
[[nodiscard]] std::string progress_line(std::uint64_t done, std::optional<std::uint64_t> total);

/// Shows on stderr how much has been read, if that is a terminal and the work has proved long.
class ProgressBar {
public:
    ProgressBar(bool is_wanted, std::optional<std::uint64_t> total);
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;
    ~ProgressBar() { erase(); }

    void advance(std::size_t octets);

    /// Clears the line for other output. The next `advance` may draw it again.
    void erase();

private:
    bool is_on_;
    bool is_drawn_ = false;
    std::optional<std::uint64_t> total_;
    std::uint64_t done_ = 0;
    std::chrono::steady_clock::time_point next_drawing_;
};

}  // namespace northmark::detail
