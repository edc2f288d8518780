#pragma once

#include <chrono>
#include <cstdint>
#include <span>
#include <vector>

#include "reports/model/finding.hpp"

namespace northmark {

/// Records and findings over time, in at most `max_bins` bins that widen as needed. Only bins that
/// hold something are kept, so a stray time costs one bin. The order of adding makes no difference.
class RateTimeline {
public:
    static constexpr std::size_t max_bins = 400;
    static constexpr unsigned max_level = 35;

    struct Bin {
        std::int64_t index = 0;  ///< It begins `index` bin widths after 1970-01-01.
        std::uint64_t records = 0;
        std::uint64_t errors = 0;
        std::uint64_t warnings = 0;

        friend bool operator==(const Bin&, const Bin&) = default;
    };

    RateTimeline() = default;
    /// Rebuilds a timeline from its `level()`, at most `max_level`, and its `bins()`.
    RateTimeline(unsigned level, std::span<const Bin> bins);

    void add(ReportTime time, std::uint64_t records = 1) { bin_at(time).records += records; }
    void mark(ReportTime time, Severity severity) {
        Bin& bin = bin_at(time);
        ++(severity == Severity::error ? bin.errors : bin.warnings);
    }
    void merge(const RateTimeline& other);

    /// How often the bins have been doubled.
    [[nodiscard]] unsigned level() const { return level_; }
    [[nodiscard]] std::chrono::nanoseconds bin_width() const {
        return std::chrono::milliseconds(std::int64_t{125} << level_);
    }
    /// In order of time.
    [[nodiscard]] const std::vector<Bin>& bins() const { return bins_; }

    friend bool operator==(const RateTimeline& left, const RateTimeline& right) {
        return left.level_ == right.level_ && left.bins_ == right.bins_;
    }

private:
    Bin& bin_at(ReportTime time) {
        const auto ticks = static_cast<std::uint64_t>(time.time_since_epoch().count());
        return ticks - recent_start_ < recent_width_ ? bins_[recent_] : seek(time);
    }
    Bin& seek(ReportTime time);
    Bin& bin_numbered(std::int64_t index);
    void absorb(const Bin& bin, unsigned bin_level);
    void widen();

    unsigned level_ = 0;
    std::vector<Bin> bins_;
    // The bin that was used last. A width of 0 stands for none.
    std::size_t recent_ = 0;
    std::uint64_t recent_start_ = 0;
    std::uint64_t recent_width_ = 0;
};

}  // namespace northmark
