#include "harness/io/inputs/progress_bar.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <utility>

#include <fmt/core.h>
#include <unistd.h>

#include "reports/model/wording.hpp"

namespace northmark::io_detail {
namespace {

using namespace std::chrono_literals;

bool can_redraw(std::FILE* screen) {
    const char* terminal = std::getenv("TERM");
    return ::isatty(::fileno(screen)) == 1 &&
           (terminal == nullptr || std::string_view(terminal) != "dumb");
}

}  // namespace

std::string progress_line(std::uint64_t done, std::optional<std::uint64_t> total) {
    constexpr std::uint64_t megabyte = 1'000'000;
    constexpr std::uint64_t width = 30;
    if (!total || *total == 0) {
        return with_commas(done / megabyte) + " MB read";
    }
    done = std::min(done, *total);
    return fmt::format("[{:-<{}}] {:3}%  {} of {} MB", std::string(done * width / *total, '#'),
                       width, done * 100 / *total, with_commas(done / megabyte),
                       with_commas(*total / megabyte));
}

ProgressBar::ProgressBar(bool is_wanted, std::optional<std::uint64_t> total, std::FILE* screen,
                         std::chrono::milliseconds delay)
    : screen_(screen),
      is_on_(is_wanted && can_redraw(screen)),
      total_(total),
      next_drawing_(std::chrono::steady_clock::now() + delay) {}

void ProgressBar::advance(std::size_t octets) {
    done_ += octets;
    if (!is_on_ || std::chrono::steady_clock::now() < next_drawing_) {
        return;
    }
    next_drawing_ = std::chrono::steady_clock::now() + 100ms;
    is_drawn_ = true;
    // The cursor goes back to the margin, so that a message overwrites the bar.
    std::fputs(("\x1b[K" + progress_line(done_, total_) + "\r").c_str(), screen_);
}

void ProgressBar::erase() {
    if (std::exchange(is_drawn_, false)) {
        std::fputs("\x1b[K", screen_);
    }
}

}  // namespace northmark::io_detail
