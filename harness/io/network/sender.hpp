#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <stop_token>
#include <string>
#include <system_error>
#include <vector>

#include "harness/io/network/address.hpp"
#include "harness/support/file_descriptor.hpp"
#include "northmark/codec/bytes.hpp"

namespace northmark {

struct SendResult {
    std::size_t sent = 0;  ///< How many payloads, from the first on, have left whole.
    /// Why the one after them has not: `operation_canceled` after a stop or an interrupt. Those
    /// behind it were not tried.
    std::error_code error;
    bool closed = false;  ///< The stream is broken, and nothing more can be sent on it.
};

/// A destination for packets. Each payload is a datagram, or the next octets of a stream.
class Sender {
public:
    virtual ~Sender() = default;

    /// TCP: connects, or waits for the first client. Call it before the first `send`. Returns
    /// early on a stop or an interrupt, and throws `Error` when the peer does not come.
    virtual void await_peer(const std::stop_token& /*stop*/) {}

    /// Blocks while the destination takes no more, but never past a stop or an interrupt.
    virtual SendResult send(std::span<const Bytes> payloads, const std::stop_token& stop) = 0;

    /// "udp://127.0.0.1:8600", or the name of the descriptor.
    [[nodiscard]] virtual std::string name() const = 0;

    /// The address at this end, with the port that the kernel chose.
    [[nodiscard]] virtual std::optional<Endpoint> local_endpoint() const { return std::nullopt; }

    /// UDP: whether the destination has answered that nothing listens on the port.
    [[nodiscard]] virtual bool was_refused() const { return false; }

    /// UDP: how many datagrams had left when their host proved to be out of reach.
    [[nodiscard]] virtual std::uint64_t unreachable_packets() const { return 0; }

    /// For one destination among several, which must not delay the others. From now on a datagram
    /// that finds no room is an error, and a stream holds up to 16 MiB before it counts as broken.
    virtual void never_block() {}

    /// As `send`, but as two segments if this is a stream. `first_size` is within the payload.
    virtual SendResult send_split(Bytes payload, std::size_t /*first_size*/,
                                  const std::stop_token& stop) {
        return send({&payload, 1}, stop);
    }

    /// Streams: the octets that are still in the pipe, or that the peer has not acknowledged.
    [[nodiscard]] virtual std::uint64_t undelivered_octets() const { return 0; }

    /// TCP: the open connections, from the peer to us.
    [[nodiscard]] virtual std::vector<Flow> connections() const { return {}; }

    /// Streams: whether the peer has closed its end, or at least its sending side.
    [[nodiscard]] virtual bool has_peer_hung_up() const { return false; }

    /// Streams: whether the peer has closed its end with input unread, or before some came.
    [[nodiscard]] virtual bool is_broken() const { return false; }

    /// TCP: closes the connections.
    virtual void disconnect() {}

    /// TCP: takes a new connection if one can be had without waiting. Returns whether it has any.
    virtual bool reconnect() { return false; }

    /// TCP: tells the peer that nothing more will come.
    virtual void end_input() {}

    /// After the last `send`: waits until all is delivered. It gives up when nothing has moved for
    /// the address's `wait`, or 10 s, and returns the cause.
    virtual std::error_code finish(const std::stop_token& /*stop*/) { return {}; }
};

/// A TCP server listens from now on; a client connects in `await_peer`. Throws `Error`.
[[nodiscard]] std::unique_ptr<Sender> open_sender(const NetworkAddress& address);

/// Writes to a pipe or a file, and closes it when destroyed. SIGPIPE must be ignored.
[[nodiscard]] std::unique_ptr<Sender> open_sender(FileDescriptor descriptor, std::string name);

}  // namespace northmark
