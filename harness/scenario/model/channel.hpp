#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "harness/io/network/address.hpp"
#include "harness/records/editions/pin.hpp"
#include "harness/support/yaml/node.hpp"

namespace northmark::scenarios {

/// A place in `Scenario::channels`.
using ChannelIndex = std::uint32_t;

/// As the harness sees it.
enum class Direction : std::uint8_t { send, listen };

enum class Medium : std::uint8_t {
    network,
    pipe,  ///< The system's stdin or stdout.
    file,  ///< Written before the system starts, or read after it has ended.
};

struct Channel {
    std::string name;
    YamlPlace place;
    Direction direction = Direction::send;
    Medium medium = Medium::network;
    NetworkAddress address;  ///< Port 0 stands for a free one.
    std::string file_extension = "pcap";
    bool carries_text = false;         ///< What a decoder prints, and no ASTERIX.
    std::vector<EditionPin> editions;  ///< The scenario's, and then its own.

    [[nodiscard]] bool is_byte_stream() const {
        return medium == Medium::pipe || address.transport == Transport::tcp;
    }
    [[nodiscard]] bool has_datagrams() const {
        return medium == Medium::file ? file_extension == "pcap" : !is_byte_stream();
    }

    /// Whether the system is the one that binds the port.
    [[nodiscard]] bool is_bound_by_system() const {
        return medium == Medium::network &&
               (address.transport == Transport::tcp ? !address.listen
                                                    : direction == Direction::send);
    }
};

}  // namespace northmark::scenarios
