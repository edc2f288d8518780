#include "reports/model/rate_timeline.hpp"

#include <algorithm>
#include <utility>

namespace northmark {
namespace {

void add_counts(RateTimeline::Bin& sum, const RateTimeline::Bin& bin) {
    sum.records += bin.records;
    sum.errors += bin.errors;
    sum.warnings += bin.warnings;
}

}  // namespace

RateTimeline::RateTimeline(unsigned level, std::span<const Bin> bins) : level_(level) {
    for (const Bin& bin : bins) {
        absorb(bin, level);
    }
}

void RateTimeline::merge(const RateTimeline& other) {
    while (level_ < other.level_) {
        widen();
    }
    for (const Bin& bin : other.bins_) {
        absorb(bin, other.level_);
    }
}

RateTimeline::Bin& RateTimeline::seek(ReportTime time) {
    const std::int64_t ticks = time.time_since_epoch().count();
    const std::int64_t width = bin_width().count();
    Bin& bin = bin_numbered(ticks / width - (ticks % width < 0 ? 1 : 0));
    recent_ = static_cast<std::size_t>(&bin - bins_.data());
    recent_width_ = static_cast<std::uint64_t>(bin_width().count());
    recent_start_ = static_cast<std::uint64_t>(bin.index) * recent_width_;
    return bin;
}

RateTimeline::Bin& RateTimeline::bin_numbered(std::int64_t index) {
    recent_width_ = 0;
    for (;; index >>= 1) {
        const auto place = std::ranges::lower_bound(bins_, index, {}, &Bin::index);
        if (place != bins_.end() && place->index == index) {
            return *place;
        }
        if (bins_.size() < max_bins) {
            return *bins_.insert(place, Bin{.index = index});
        }
        widen();
    }
}

void RateTimeline::absorb(const Bin& bin, unsigned bin_level) {
    add_counts(bin_numbered(bin.index >> (level_ - bin_level)), bin);
}

void RateTimeline::widen() {
    ++level_;
    recent_width_ = 0;
    for (const Bin& bin : std::exchange(bins_, {})) {
        const std::int64_t index = bin.index >> 1;
        if (bins_.empty() || bins_.back().index != index) {
            bins_.push_back({.index = index});
        }
        add_counts(bins_.back(), bin);
    }
}

}  // namespace northmark
