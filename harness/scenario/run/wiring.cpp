#include "harness/scenario/run/wiring.hpp"

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include <fmt/core.h>

#include "harness/scenario/file/variables.hpp"
#include "harness/scenario/run/dry_run.hpp"
#include "harness/support/text_input.hpp"

namespace northmark::scenarios {

Wiring::ScratchFolder::ScratchFolder()
    : path(std::filesystem::absolute(std::filesystem::temp_directory_path() / "northmark-XXXXXX")) {
    if (::mkdtemp(path.data()) == nullptr) {
        throw_system_error("cannot make the folder " + path);
    }
}

Wiring::ScratchFolder::~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
}

Wiring::Wiring(const Scenario& scenario, const Evidence& evidence) : scenario_(scenario) {
    for (const Channel& channel : scenario.channels) {
        if (channel.medium == Medium::file && channel.direction == Direction::send) {
            write_packets(evidence.channels[wires_.size()].packets, evidence.start,
                          path_of(channel, scratch_.path));
        }
        try {
            wires_.push_back(channel.medium == Medium::network ? open_socket_for(channel) : Wire{});
        } catch (const Error& error) {
            channel.place.fail(error.what());
        }
    }
    for (ChannelIndex index = 0; index < wires_.size(); ++index) {
        const Channel& channel = scenario.channels[index];
        Wire& wire = wires_[index];
        if (scenario.system && channel.is_bound_by_system()) {
            wire.earlier_sockets = sockets_at(wire.address.transport, wire.endpoint).size();
            if (wire.earlier_sockets > 0 && !is_multicast(wire.endpoint) &&
                std::ranges::count(scenario.system->ready.ports, index) > 0) {
                channel.place.fail(to_string(wire.address) + " is in use before the system starts");
            }
        }
    }
}

Wire Wiring::open_socket_for(const Channel& channel) const {
    Wire wire{.address = channel.address,
              .endpoint = resolve(channel.address.host, channel.address.port)};
    if (wire.address.port == 0) {
        wire.claim = claim_free_port(wire.address.transport, wire.endpoint);
        wire.address.port = wire.endpoint.port = wire.claim.port;
    }
    if (wire.address.transport == Transport::tcp && !wire.address.wait) {
        wire.address.wait =
            scenario_.system ? scenario_.system->ready.timeout : Readiness{}.timeout;
    }
    if (channel.direction == Direction::send) {
        wire.sender = open_sender(wire.address);
    } else {
        wire.receiver = open_receiver(wire.address);
    }
    return wire;
}

ProcessOptions Wiring::process_options() const {
    const SystemUnderTest& system = *scenario_.system;
    ProcessOptions options{.folder = system.folder, .awaited_text = system.ready.log};
    Variables variables{{"scratch", scratch_.path}};
    for (ChannelIndex index = 0; index < wires_.size(); ++index) {
        const Channel& channel = scenario_.channels[index];
        variables.merge(variables_of(channel, wires_[index].address, scratch_.path));
        if (channel.medium != Medium::pipe) {
            continue;
        }
        if (channel.direction == Direction::send) {
            options.pipe_stdin = true;
        } else if (channel.carries_text) {
            options.kept_stdout_octets = scenario_.kept_bytes;
        } else {
            options.stdout_use = StdoutUse::pipe;
        }
    }
    variables.insert(scenario_.variables.begin(), scenario_.variables.end());
    for (const std::string& word : system.command) {
        options.command.push_back(expand(word, variables));
    }
    for (const auto& [name, value] : system.environment) {
        options.environment[name] = expand(value, variables);
    }
    return options;
}

void Wiring::attach_pipes(Process& process) {
    for (ChannelIndex index = 0; index < wires_.size(); ++index) {
        const Channel& channel = scenario_.channels[index];
        if (channel.medium == Medium::pipe && channel.direction == Direction::send) {
            wires_[index].sender = open_sender(process.take_stdin(), "stdin");
        } else if (channel.medium == Medium::pipe && !channel.carries_text) {
            wires_[index].receiver = open_receiver(process.take_stdout(), "stdout");
        }
    }
}

bool Wiring::has_system_bound(ChannelIndex channel) const {
    const Wire& wire = wires_[channel];
    return sockets_at(wire.address.transport, wire.endpoint).size() > wire.earlier_sockets &&
           (!is_multicast(wire.endpoint) || has_member(wire.endpoint));
}

void Wiring::connect(const std::stop_token& stop) {
    // We call first: a system may dial out only once it has a client of its own.
    for (const bool is_server : {false, true}) {
        for (const Wire& wire : wires_) {
            if (wire.sender && wire.address.listen == is_server) {
                wire.sender->await_peer(stop);
            } else if (wire.receiver && wire.address.listen == is_server) {
                wire.receiver->await_peer(stop);
            }
        }
    }
}

std::uint64_t Wiring::drops_at_system() const {
    std::uint64_t drops = 0;
    for (const Wire& wire : wires_) {
        if (scenario_.system && wire.sender && wire.endpoint.port != 0 &&
            wire.address.transport == Transport::udp) {
            for (const BoundSocket& socket : sockets_at(Transport::udp, wire.endpoint)) {
                drops += socket.drops;
            }
        }
    }
    return drops;
}

std::string Wiring::collect_output(const Process& process, Evidence& evidence) const {
    for (ChannelIndex index = 0; index < wires_.size(); ++index) {
        const Channel& channel = scenario_.channels[index];
        ChannelLog& log = evidence.channels[index];
        if (channel.medium == Medium::pipe && channel.carries_text) {
            log.text = process.out().text();
            log.is_incomplete = process.out().evicted() > 0;
        } else if (channel.medium == Medium::file && channel.direction == Direction::listen) {
            try {
                read_file_channel(channel, log);
            } catch (const Error& error) {
                return fmt::format("the system's file for {}: {}", channel.name, error.what());
            }
        }
    }
    return "";
}

void Wiring::read_file_channel(const Channel& channel, ChannelLog& log) const {
    const std::string path = path_of(channel, scratch_.path);
    if (!std::filesystem::is_regular_file(path)) {
        throw Error("it was not written");
    }
    const std::uintmax_t size = std::filesystem::file_size(path);
    log.is_incomplete = size > scenario_.kept_bytes;
    if (size == 0 || log.is_incomplete) {
        return;
    }
    if (channel.carries_text) {
        log.text = read_text_file(path, scenario_.kept_bytes);
        return;
    }
    const auto recording = open_recordings({path}, {.catalog = scenario_.catalog.get()});
    while (const Packet* packet = recording->next()) {
        log.keep({Duration{0}, {packet->payload.begin(), packet->payload.end()}},
                 scenario_.kept_bytes);
    }
    if (recording->error_count() > 0) {
        throw Error("it is cut short or damaged");
    }
}

}  // namespace northmark::scenarios
