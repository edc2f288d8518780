#pragma once

#include <memory>

#include "harness/io/recording.hpp"

namespace northmark {

/// Cuts wrappers and ORADIS frames from live datagrams, flow by flow and as in a capture of them.
/// Every flow is taken for ASTERIX.
class DatagramUnwrapper {
public:
    /// Goes by `options.skip` and `options.catalog`.
    DatagramUnwrapper(const InputOptions& options, Recording::FindingHandler on_finding);
    ~DatagramUnwrapper();

    /// The first packet in `datagram`, which has a UDP flow. Valid until the next call, and no
    /// longer than `datagram`. `next` must have given null for the one before.
    const Packet* take(const Packet& datagram);
    /// A further packet in the last datagram, or null.
    const Packet* next();

    /// Once, after the last datagram: as `Recording::hints`.
    [[nodiscard]] std::vector<std::string> finish();

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace northmark
