#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "harness/io/network/address.hpp"
#include "harness/io/network/block_splitter.hpp"
#include "harness/support/file_descriptor.hpp"
#include "northmark/codec/bytes.hpp"

namespace northmark {

/// A datagram, or one block of a byte stream.
struct ReceivedPacket {
    CaptureTime time;  ///< From the kernel on a socket; the time of reading on a pipe.
    std::optional<Flow> flow;
    Buffer payload;
    bool cut_short = false;  ///< Listening ended in the middle of this block.
};

/// A time in which a TCP client had no connection to its server.
struct Outage {
    CaptureTime from;
    std::optional<CaptureTime> until;  ///< Absent if the server did not come back.
};

/// "no connection for 1.5 s from 2020-09-13T12:26:40Z"
[[nodiscard]] std::string to_string(const Outage& outage);

/// A live feed. `LiveSource` reads any number of them as one `PacketSource`.
class Receiver {
public:
    virtual ~Receiver() = default;

    /// TCP client: connects. Returns early on a stop or an interrupt, and throws `Error` when
    /// the server does not answer.
    virtual void await_peer(const std::stop_token& /*stop*/) {}

    /// What to wait on before `read`.
    [[nodiscard]] virtual std::vector<int> descriptors() const = 0;

    [[nodiscard]] virtual bool has_ended() const { return descriptors().empty(); }

    /// TCP client: from now on, `read` connects again when the server has closed.
    virtual void keep_connected() {}

    /// The first 1,000 times that `keep_connected` had work to do.
    [[nodiscard]] virtual std::vector<Outage> outages() const { return {}; }

    /// TCP: the next `read` closes the connections. The only call that another thread may make.
    virtual void request_disconnect() {}

    /// Appends a bounded amount of what has arrived, without blocking. False if nothing had.
    virtual bool read(std::vector<ReceivedPacket>& packets) = 0;

    /// Appends the blocks that were incomplete when listening ended, after a short wait for them.
    virtual void finish(std::vector<ReceivedPacket>& /*packets*/) {}

    /// "udp://127.0.0.1:8600", with the port that the kernel chose, or the descriptor's name.
    [[nodiscard]] virtual std::string name() const = 0;

    /// The address that it listens on, with the port that the kernel chose.
    [[nodiscard]] virtual std::optional<Endpoint> local_endpoint() const { return std::nullopt; }

    /// Datagrams that the kernel has discarded, mostly because they were not read in time.
    [[nodiscard]] virtual std::uint64_t drops() const { return 0; }
};

/// UDP and a TCP server listen from now on; a client connects in `await_peer`. Throws `Error`.
[[nodiscard]] std::unique_ptr<Receiver> open_receiver(const NetworkAddress& address,
                                                      Framing framing = Framing::blocks);

/// Reads blocks from a pipe or a file until it ends.
[[nodiscard]] std::unique_ptr<Receiver> open_receiver(FileDescriptor descriptor, std::string name);

}  // namespace northmark
