#include "harness/evaluate/target_report.hpp"

#include <algorithm>
#include <cctype>

#include <fmt/core.h>

#include "harness/support/time.hpp"

namespace northmark {

void TargetIdentity::set_callsign(std::string_view text) {
    callsign = {};
    std::size_t size = 0;
    for (const char character : text) {
        // Senders fill an unknown callsign with code 0, which reads as '@'.
        if (character > ' ' && character != '@' && size < callsign.size()) {
            callsign.at(size++) =
                static_cast<char>(std::toupper(static_cast<unsigned char>(character)));
        }
    }
}

std::string to_string(const TargetIdentity& identity) {
    std::string text = identity.address != 0 ? fmt::format("{:06X}", identity.address) : "";
    if (identity.has_callsign()) {
        const std::string_view padded(identity.callsign.data(), identity.callsign.size());
        text += fmt::format("{}{}", text.empty() ? "" : " ", padded.substr(0, padded.find('\0')));
    }
    return text.empty() && identity.mode_3a ? fmt::format("squawk {:04o}", *identity.mode_3a)
                                            : text;
}

double RunningTime::place(double time_of_day) {
    // By whole days, so that no rounding adds up, and one wild time does not move those after it.
    const double days = last_ ? std::round((*last_ - time_of_day) / seconds_per_day) : 0;
    const double time = time_of_day + days * seconds_per_day;
    constexpr double hour = 3600;
    last_ = last_ ? std::clamp(time, *last_ - hour, *last_ + hour) : time;
    return time;
}

}  // namespace northmark
