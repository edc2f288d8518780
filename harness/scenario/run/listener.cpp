#include "harness/scenario/run/listener.hpp"

#include <fmt/core.h>

#include "harness/support/error.hpp"
#include "northmark/codec/block.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {

Listener::Listener(const Scenario& scenario, Wiring& wiring, Journal& journal,
                   const ReplayClock& clock)
    : scenario_(scenario),
      journal_(journal),
      clock_(clock),
      source_(take_receivers(wiring)),
      listening_(std::async(std::launch::async, [this] { listen(); })) {}

std::vector<std::unique_ptr<Receiver>> Listener::take_receivers(Wiring& wiring) {
    std::vector<std::unique_ptr<Receiver>> receivers;
    for (ChannelIndex index = 0; index < scenario_.channels.size(); ++index) {
        if (wiring[index].receiver) {
            receivers_.push_back(receivers.emplace_back(std::move(wiring[index].receiver)).get());
            channel_of_feed_.push_back(index);
        }
    }
    return receivers;
}

void Listener::listen() {
    using namespace std::chrono_literals;
    constexpr Duration time_to_write_a_block = 100ms;
    CaptureTime last_stamp;
    Duration step{0};
    while (const Packet* packet = source_.next()) {
        // The kernel stamps by the wall clock, which may have been stepped.
        if (std::chrono::abs(*packet->time - last_stamp) > 1ms) {
            last_stamp = *packet->time;
            step = clock_.wall_clock_step();
        }
        const CaptureTime time = *packet->time - step;
        const ChannelIndex index = channel_of_feed_[packet->input];
        const Channel& channel = scenario_.channels[index];
        const Duration since_stop = time - last_stop_.load();
        const bool is_unfinished = channel.is_byte_stream() && !channel.carries_text() &&
                                   !BlockReader(packet->payload).next();
        const bool is_our_doing =
            packet->cut_short || (since_stop > -time_to_write_a_block && since_stop < 5s);
        if (!is_unfinished || !is_our_doing) {
            journal_.note_received(index, time, packet->payload, packet->flow);
        }
    }
}

void Listener::disconnect(ChannelIndex channel) {
    receivers_[static_cast<std::size_t>(std::ranges::find(channel_of_feed_, channel) -
                                        channel_of_feed_.begin())]
        ->request_disconnect();
}

std::vector<std::string> Listener::finish() {
    source_.stop();
    listening_.get();
    std::vector<std::string> notes;
    for (std::size_t feed = 0; feed < channel_of_feed_.size(); ++feed) {
        const Channel& channel = scenario_.channels[channel_of_feed_[feed]];
        if (const std::uint64_t drops = source_.drops(feed); drops > 0) {
            throw Error(fmt::format("the harness lost {} on {}, as its receive buffer was full",
                                    counted(drops, "datagram"), channel.name));
        }
        // The last one is the end of the system.
        const auto is_over = [](const Outage& outage) { return outage.until.has_value(); };
        if (const auto count = std::ranges::count_if(receivers_[feed]->outages(), is_over);
            count > 0) {
            notes.push_back(fmt::format("{} was connected again {}", channel.name,
                                        counted(static_cast<std::uint64_t>(count), "time")));
        }
    }
    return notes;
}

}  // namespace northmark::scenarios
