#pragma once

#include <memory>

#include "harness/io/network/receiver.hpp"
#include "harness/io/network/sender.hpp"

namespace northmark::network_detail {

[[nodiscard]] std::unique_ptr<Sender> open_udp_sender(const NetworkAddress& address);
[[nodiscard]] std::unique_ptr<Receiver> open_udp_receiver(const NetworkAddress& address);

}  // namespace northmark::network_detail
