#pragma once

#include <deque>
#include <unordered_map>
#include <vector>

#include "harness/scenario/model/channel.hpp"
#include "harness/scenario/model/observed.hpp"

namespace northmark::scenarios {

/// Counts a record once that is sent on several inputs, as on two redundant LANs.
class RedundantInputs {
public:
    /// How long a record is remembered, in time and in number.
    static constexpr Duration longest_delay = std::chrono::seconds{10};
    static constexpr std::size_t most_records = 200'000;

    /// Whether it is the copy of one that went over another channel.
    [[nodiscard]] bool is_copy(ChannelIndex channel, std::uint64_t hash, Duration time) {
        while (!recent_.empty() &&
               (recent_.size() > most_records || time - recent_.front().first > longest_delay)) {
            const auto oldest = entries_.find(recent_.front().second);
            if (--oldest->second.mentions == 0) {
                entries_.erase(oldest);
            }
            recent_.pop_front();
        }
        recent_.emplace_back(time, hash);
        Entry& entry = entries_[hash];
        ++entry.mentions;
        // The same octets again on the same channel are a new record.
        const bool is_new = entry.channels == 0 || (entry.channels & bit_at(channel)) != 0;
        entry.channels = (is_new ? 0 : entry.channels) | bit_at(channel);
        return !is_new;
    }

private:
    struct Entry {
        std::uint64_t channels = 0;  ///< A bit for each that has carried the latest such record.
        std::size_t mentions = 0;    ///< In `recent_`.
    };

    std::unordered_map<std::uint64_t, Entry> entries_;
    std::deque<std::pair<Duration, std::uint64_t>> recent_;
};

}  // namespace northmark::scenarios
