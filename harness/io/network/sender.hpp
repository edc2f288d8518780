#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <stop_token>
#include <string>
#include <system_error>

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
};

/// A TCP server listens from now on; a client connects in `await_peer`. Throws `Error`.
[[nodiscard]] std::unique_ptr<Sender> open_sender(const NetworkAddress& address);

/// Writes to a pipe or a file, and closes it when destroyed. SIGPIPE must be ignored.
[[nodiscard]] std::unique_ptr<Sender> open_sender(FileDescriptor descriptor, std::string name);

}  // namespace northmark
