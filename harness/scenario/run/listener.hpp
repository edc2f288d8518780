#pragma once

#include <atomic>
#include <future>

#include "harness/io/network/live_source.hpp"
#include "harness/scenario/run/wiring.hpp"

namespace northmark::scenarios {

/// Logs what arrives on the sockets and the pipe, in a thread of its own.
class Listener {
public:
    /// Takes the receivers from `wiring`. Their logs in `evidence` are its own until `finish`.
    Listener(const Scenario& scenario, Wiring& wiring, Evidence& evidence);
    ~Listener() { source_.stop(); }

    [[nodiscard]] std::uint64_t packets() const;
    /// Whether nothing has come yet on a channel that an expectation needs records from.
    [[nodiscard]] bool awaits_first_output() const;

    /// Whether a channel that an expectation checks has carried more than is kept.
    [[nodiscard]] bool has_evicted_evidence() const { return has_evicted_evidence_; }

    /// Takes what is still queued. A block that was unfinished at `system_stopped` is not held
    /// against the system. Throws `Error`, also when the kernel dropped datagrams.
    void finish(std::optional<Duration> system_stopped);

private:
    std::vector<std::unique_ptr<Receiver>> take_receivers(Wiring& wiring);
    void listen();

    const Scenario& scenario_;
    Evidence& evidence_;
    std::vector<ChannelIndex> channel_of_feed_;
    std::vector<std::atomic<std::uint64_t>> packets_by_feed_;
    std::atomic<bool> has_evicted_evidence_ = false;
    LiveSource source_;
    std::future<void> listening_;
};

}  // namespace northmark::scenarios
