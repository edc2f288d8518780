#pragma once

#include <functional>

#include <northmark/codec/bytes.hpp>

namespace example {

/// Gives the datagram to send on, or an empty one for none.
using Handler = std::function<northmark::Buffer(northmark::Bytes datagram)>;

/// Relays between the two loopback UDP ports on the command line, until SIGTERM. Returns the exit
/// status.
int serve(std::span<char*> arguments, const Handler& handle);

}  // namespace example
