#include "harness/scenario/run/listener.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/core.h>

#include "reports/model/wording.hpp"

namespace northmark::scenarios {

Listener::Listener(const Scenario& scenario, Wiring& wiring, Evidence& evidence)
    : scenario_(scenario),
      evidence_(evidence),
      packets_by_feed_(scenario.channels.size()),
      source_(take_receivers(wiring)),
      listening_(std::async(std::launch::async, [this] { listen(); })) {}

std::vector<std::unique_ptr<Receiver>> Listener::take_receivers(Wiring& wiring) {
    std::vector<std::unique_ptr<Receiver>> receivers;
    for (ChannelIndex index = 0; index < scenario_.channels.size(); ++index) {
        if (wiring[index].receiver) {
            receivers.push_back(std::move(wiring[index].receiver));
            channel_of_feed_.push_back(index);
        }
    }
    return receivers;
}

void Listener::listen() {
    while (const Packet* packet = source_.next()) {
        const ChannelIndex channel = channel_of_feed_[packet->input];
        ChannelLog& log = evidence_.channels[channel];
        if (!log.is_incomplete) {
            log.keep({.time = *packet->time - evidence_.start,
                      .payload = {packet->payload.begin(), packet->payload.end()},
                      .flow = packet->flow,
                      .cut_short = packet->cut_short},
                     scenario_.kept_bytes);
            if (log.is_incomplete &&
                std::ranges::count(scenario_.expectations, channel, &Expectation::channel) > 0) {
                has_evicted_evidence_ = true;
            }
        }
        ++packets_by_feed_[packet->input];
    }
}

std::uint64_t Listener::packets() const {
    return std::accumulate(packets_by_feed_.begin(), packets_by_feed_.end(), std::uint64_t{0});
}

bool Listener::awaits_first_output() const {
    return std::ranges::any_of(scenario_.expectations, [this](const Expectation& expectation) {
        const auto feed = static_cast<std::size_t>(
            std::ranges::find(channel_of_feed_, expectation.channel) - channel_of_feed_.begin());
        return expectation.needs_output() && feed < channel_of_feed_.size() &&
               packets_by_feed_[feed] == 0;
    });
}

void Listener::finish(std::optional<Duration> system_stopped) {
    constexpr Duration time_to_write_a_block = std::chrono::milliseconds{100};
    source_.stop();
    listening_.get();
    for (std::size_t feed = 0; feed < channel_of_feed_.size(); ++feed) {
        const Channel& channel = scenario_.channels[channel_of_feed_[feed]];
        if (const std::uint64_t drops = source_.drops(feed); drops > 0) {
            throw Error(fmt::format("the harness lost {} on {}, as its receive buffer was full",
                                    counted(drops, "datagram"), channel.name));
        }
        TimedPackets& packets = evidence_.channels[channel_of_feed_[feed]].packets;
        const bool is_stream = channel.is_byte_stream();
        if (is_stream && system_stopped && !packets.empty()) {
            TimedPacket& last = packets.back();
            last.cut_short = last.time > *system_stopped - time_to_write_a_block &&
                             !BlockReader(last.payload).next();
        }
    }
}

}  // namespace northmark::scenarios
