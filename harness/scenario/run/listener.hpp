#pragma once

#include <future>

#include "harness/io/network/live_source.hpp"
#include "harness/scenario/run/wiring.hpp"

namespace northmark::scenarios {

/// Notes in the journal what arrives on the sockets and the pipes, in a thread of its own.
class Listener {
public:
    /// Takes the receivers from `wiring`.
    Listener(const Scenario& scenario, Wiring& wiring, Journal& journal, const ReplayClock& clock);
    ~Listener() { source_.stop(); }

    /// Closes the connections of a TCP channel.
    void disconnect(ChannelIndex channel);
    /// A system is being ended by us, so a block that it leaves unfinished is not its fault.
    void note_stop() { last_stop_ = clock_.now(); }

    /// Takes what is still queued, and returns notes for the user. Throws `Error`, also when the
    /// kernel dropped datagrams.
    std::vector<std::string> finish();

private:
    std::vector<std::unique_ptr<Receiver>> take_receivers(Wiring& wiring);
    void listen();

    const Scenario& scenario_;
    Journal& journal_;
    const ReplayClock& clock_;
    std::vector<ChannelIndex> channel_of_feed_;
    std::vector<Receiver*> receivers_;
    std::atomic<CaptureTime> last_stop_{CaptureTime{}};
    LiveSource source_;
    std::future<void> listening_;
};

}  // namespace northmark::scenarios
