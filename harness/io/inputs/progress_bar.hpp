#pragma once

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <optional>
#include <string>

namespace northmark::io_detail {

/// "[######------]  50%  512 of 1,024 MB", or "512 MB read" where the total is unknown.
[[nodiscard]] std::string progress_line(std::uint64_t done, std::optional<std::uint64_t> total);

/// Shows how much has been read, if `screen` is a terminal and the work has lasted for `delay`.
class ProgressBar {
public:
    ProgressBar(bool is_wanted, std::optional<std::uint64_t> total, std::FILE* screen = stderr,
                std::chrono::milliseconds delay = std::chrono::milliseconds{500});
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;
    ~ProgressBar() { erase(); }

    void advance(std::size_t octets);

    /// Clears the line for other output. The next `advance` may draw it again.
    void erase();

private:
    std::FILE* screen_;
    bool is_on_;
    bool is_drawn_ = false;
    std::optional<std::uint64_t> total_;
    std::uint64_t done_ = 0;
    std::chrono::steady_clock::time_point next_drawing_;
};

}  // namespace northmark::io_detail
