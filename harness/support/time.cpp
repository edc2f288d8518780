#include "harness/support/time.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <ctime>

#include <fmt/format.h>

namespace northmark {
namespace {

struct DurationUnit {
    std::string_view name;
    double nanoseconds;
};

constexpr std::array<DurationUnit, 8> duration_units{{{"ns", 1},
                                                      {"us", 1e3},
                                                      {"µs", 1e3},
                                                      {"ms", 1e6},
                                                      {"s", 1e9},
                                                      {"m", 60e9},
                                                      {"min", 60e9},
                                                      {"h", 3600e9}}};

/// A century: sums of a few such durations and a time stamp still fit 64 bits.
constexpr double longest_nanoseconds = 3.2e18;

/// Consumes ".123" from the front of `text`, if it is there.
Duration take_second_fraction(std::string_view& text) {
    Duration fraction{0};
    if (!text.starts_with('.') && !text.starts_with(',')) {
        return fraction;
    }
    text.remove_prefix(1);
    Duration weight = std::chrono::milliseconds{100};
    while (!text.empty() && text.front() >= '0' && text.front() <= '9') {
        fraction += weight * (text.front() - '0');
        weight /= 10;
        text.remove_prefix(1);
    }
    return fraction;
}

std::optional<Duration> parse_zone_offset(std::string_view text) {
    if (text.empty()) {
        return Duration{0};
    }
    std::tm fields{};
    const std::string zone(text);
    const char* end = ::strptime(zone.c_str(), "%z", &fields);
    if (end != zone.c_str() + zone.size()) {
        return std::nullopt;
    }
    return std::chrono::seconds{fields.tm_gmtoff};
}

}  // namespace

std::optional<Duration> parse_duration(std::string_view text) {
    double count = 0;
    const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), count);
    if (error != std::errc{} || !(count >= 0)) {
        return std::nullopt;
    }
    text.remove_prefix(static_cast<std::size_t>(stop - text.data()));
    if (text.starts_with(' ')) {
        text.remove_prefix(1);
    }
    if (text.empty() && count == 0) {
        return Duration{0};
    }
    for (const DurationUnit& unit : duration_units) {
        if (text == unit.name && count * unit.nanoseconds < longest_nanoseconds) {
            return Duration{std::llround(count * unit.nanoseconds)};
        }
    }
    return std::nullopt;
}

std::string format_duration(Duration duration) {
    const double seconds = Seconds{duration}.count();
    const double size = std::abs(seconds);
    if (size >= 100 || size == 0) {
        return fmt::format("{:.0f} s", seconds);
    }
    if (size >= 0.9995) {
        return fmt::format("{:.3g} s", seconds);
    }
    if (size >= 0.9995e-3) {
        return fmt::format("{:.3g} ms", seconds * 1e3);
    }
    return fmt::format("{:.3g} us", seconds * 1e6);
}

std::optional<CaptureTime> parse_time(std::string_view text) {
    using namespace std::chrono;
    constexpr std::size_t date_length = 10;
    std::string stamp(text);
    if (stamp.size() > date_length && stamp[date_length] == ' ') {
        stamp[date_length] = 'T';
    }
    std::tm fields{};
    const char* end = ::strptime(stamp.c_str(), "%Y-%m-%dT%H:%M:%S", &fields);
    if (end == nullptr) {
        return std::nullopt;
    }
    text.remove_prefix(static_cast<std::size_t>(end - stamp.c_str()));
    const Duration fraction = take_second_fraction(text);
    const auto zone = parse_zone_offset(text);
    const year_month_day date = year{fields.tm_year + 1900} / (fields.tm_mon + 1) / fields.tm_mday;
    if (!zone || !date.ok() || date.year() < year{1970} || date.year() > year{2200}) {
        return std::nullopt;
    }
    const seconds clock = hours{fields.tm_hour} + minutes{fields.tm_min} + seconds{fields.tm_sec};
    return sys_days{date} + clock + fraction - *zone;
}

std::string format_time(CaptureTime time) {
    using namespace std::chrono;
    const year_month_day date{floor<days>(time)};
    const hh_mm_ss clock{time_of_day(time)};
    std::string fraction = fmt::format(".{:09}", clock.subseconds().count());
    fraction.erase(fraction.find_last_not_of(".0") + 1);
    return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}{}Z", static_cast<int>(date.year()),
                       static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                       clock.hours().count(), clock.minutes().count(), clock.seconds().count(),
                       fraction);
}

}  // namespace northmark
