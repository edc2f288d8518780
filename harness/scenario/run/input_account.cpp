#include "harness/scenario/run/input_account.hpp"

#include <fmt/core.h>

#include "reports/model/wording.hpp"

namespace northmark::scenarios {

void InputAccount::sample() {
    for (ChannelIndex index = 0; index < scenario_.channels.size() && !scenario_.systems.empty();
         ++index) {
        const Channel& channel = scenario_.channels[index];
        if (channel.is_bound_by_system() && !channel.is_tcp()) {
            for (const BoundSocket& socket : wiring_.system_sockets(index)) {
                sockets_[socket.inode] = socket;
                has_bound_[index] = true;
            }
        }
    }
}

std::uint64_t InputAccount::drops() const {
    std::uint64_t drops = 0;
    for (const auto& [inode, socket] : sockets_) {
        drops += socket.drops;
    }
    return drops;
}

std::uint64_t InputAccount::unread_on_stream(const Sender& link) const {
    std::uint64_t octets = link.undelivered_octets();
    for (const Flow& connection : link.connections()) {
        octets += scenario_.systems.empty()
                      ? 0
                      : socket_of(connection).value_or(BoundSocket{}).unread_octets;
    }
    return octets;
}

std::string InputAccount::waiting_input() {
    for (ChannelIndex index = 0; index < scenario_.channels.size(); ++index) {
        const Channel& channel = scenario_.channels[index];
        const auto& sender = wiring_[index].sender;
        if (!sender || sender->link().is_broken()) {
            continue;
        }
        if (channel.is_byte_stream()) {
            if (const std::uint64_t octets = unread_on_stream(sender->link()); octets > 0) {
                return counted(octets, "octet") + " on " + channel.name;
            }
        } else if (!scenario_.systems.empty() &&
                   std::ranges::any_of(
                       wiring_.system_sockets(index),
                       [](const BoundSocket& socket) { return socket.unread_octets > 0; })) {
            return "datagrams on " + channel.name;
        }
    }
    return "";
}

std::string InputAccount::lost_datagrams(ChannelIndex index, bool is_running) const {
    const bool ends_systems = std::ranges::any_of(scenario_.actions, [](const Action& action) {
        return action.kind == Action::Kind::kill || action.kind == Action::Kind::stop;
    });
    const std::string& name = scenario_.channels[index].name;
    const Sender& link = wiring_[index].sender->link();
    if (ends_systems) {
        return "";
    }
    if (has_bound_[index] && is_running && wiring_.system_sockets(index).empty()) {
        return "the system closed the port of " + name;
    }
    if (link.unreachable_packets() > 0) {
        return "the host of " + name + " could not be reached";
    }
    return link.was_refused() ? fmt::format("nothing listened on {}{}", name,
                                            has_bound_[index] ? " for a part of the run" : "")
                              : "";
}

std::string InputAccount::lost_on_tcp(ChannelIndex index, bool is_running) {
    ChannelSender& sender = *wiring_[index].sender;
    const auto is_closed = [](const Flow& connection) {
        const auto socket = socket_of(connection);
        return !socket || (socket->inode == 0 && !socket->is_established);
    };
    const bool may_look =
        is_running && !scenario_.systems.empty() && sender.link().has_peer_hung_up();
    if (sender.link().is_broken() ||
        (may_look && std::ranges::any_of(sender.link().connections(), is_closed))) {
        sender.note_close();
    }
    const Channel& channel = scenario_.channels[index];
    return sender.closes() > 0 && !channel.reconnects ? "the system closed " + channel.name : "";
}

std::string InputAccount::lost_input(bool is_running) {
    std::string lost;
    for (ChannelIndex index = 0; index < scenario_.channels.size() && lost.empty(); ++index) {
        const Channel& channel = scenario_.channels[index];
        const auto& sender = wiring_[index].sender;
        if (!sender) {
            continue;
        }
        if (channel.is_tcp()) {
            lost = lost_on_tcp(index, is_running);
        } else if (channel.medium == Medium::network) {
            lost = lost_datagrams(index, is_running);
        } else if (sender->link().is_broken() && sender->link().undelivered_octets() > 0) {
            lost = "the system closed " + channel.name;
        }
    }
    return lost;
}

}  // namespace northmark::scenarios
