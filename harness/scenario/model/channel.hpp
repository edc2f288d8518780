#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "harness/io/container.hpp"
#include "harness/io/network/address.hpp"
#include "harness/records/editions/pin.hpp"
#include "harness/support/yaml/node.hpp"

namespace northmark::scenarios {

/// A place in `Scenario::channels`.
using ChannelIndex = std::uint32_t;

/// A place in `Scenario::systems`.
using SystemIndex = std::uint32_t;

/// As the harness sees it.
enum class Direction : std::uint8_t { send, listen };

enum class Medium : std::uint8_t {
    network,
    pipe,  ///< The system's stdin or stdout.
    file,  ///< Written before the system starts, or read after it has ended.
    log,   ///< A system's stderr, and its stdout unless that is a channel.
};

enum class ChannelContent : std::uint8_t {
    asterix,
    text,  ///< Lines.
    raw,   ///< Octets that the harness sends and does not look into.
};

struct Channel {
    std::string name;
    YamlPlace place;
    Direction direction = Direction::send;
    Medium medium = Medium::network;
    NetworkAddress address;                 ///< Port 0 stands for a free one.
    Container container = Container::pcap;  ///< Of a file.
    ChannelContent content = ChannelContent::asterix;
    bool reconnects = false;           ///< TCP: a close is counted, and is no failure.
    SystemIndex system = 0;            ///< Whose pipe or log it is.
    std::vector<EditionPin> editions;  ///< The scenario's, and then its own.

    [[nodiscard]] bool carries_text() const { return content == ChannelContent::text; }
    [[nodiscard]] bool is_tcp() const { return address.transport == Transport::tcp; }
    [[nodiscard]] bool is_byte_stream() const {
        return medium == Medium::pipe || address.transport == Transport::tcp;
    }
    [[nodiscard]] bool has_datagrams() const {
        return medium == Medium::file ? container != Container::raw && container != Container::gps
                                      : !is_byte_stream();
    }

    /// Whether the system is the one that binds the port.
    [[nodiscard]] bool is_bound_by_system() const {
        return medium == Medium::network &&
               (address.transport == Transport::tcp ? !address.listen
                                                    : direction == Direction::send);
    }
};

}  // namespace northmark::scenarios
