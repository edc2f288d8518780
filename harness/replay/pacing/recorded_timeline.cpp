#include "harness/replay/pacing/recorded_timeline.hpp"

#include <algorithm>

namespace northmark {
namespace {

constexpr Duration tolerated_disorder = std::chrono::seconds{1};

}  // namespace

Duration RecordedTimeline::advance(std::optional<CaptureTime> time) {
    constexpr Duration longest_elapsed = std::chrono::years{100};
    if (!time) {
        return elapsed_;
    }
    if (!latest_) {
        latest_ = time;
    } else if (*time >= *latest_) {
        elapsed_ = std::min(elapsed_ + std::min(gap_to(*time), longest_gap_), longest_elapsed);
        latest_ = time;
    } else if (*latest_ - *time > tolerated_disorder) {
        step_back_ = {.from = *latest_, .size = *latest_ - *time, .elapsed = elapsed_};
        latest_ = time;
    }
    return elapsed_;
}

Duration RecordedTimeline::gap_to(CaptureTime time) {
    const Duration gap = time - *latest_;
    if (!step_back_) {
        return gap;
    }
    const Duration since_step = elapsed_ - step_back_->elapsed;
    const bool undoes_step =
        gap > tolerated_disorder && gap >= step_back_->size - tolerated_disorder;
    const Duration on_old_clock = std::max(time - step_back_->from - since_step, Duration{0});
    if (undoes_step || time >= step_back_->from) {
        step_back_.reset();
    }
    return undoes_step ? on_old_clock : gap;
}

}  // namespace northmark
