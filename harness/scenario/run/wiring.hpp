#pragma once

#include "harness/io/network/receiver.hpp"
#include "harness/io/network/sender.hpp"
#include "harness/scenario/model/evidence.hpp"
#include "harness/scenario/model/scenario.hpp"
#include "harness/scenario/run/ports.hpp"

namespace northmark::scenarios {

/// The harness's end of one channel. A file has neither a sender nor a receiver.
struct Wire {
    NetworkAddress address;  ///< With the port that was chosen.
    Endpoint endpoint;
    PortClaim claim;
    std::size_t earlier_sockets = 0;  ///< At the system's port before it started.
    std::unique_ptr<Sender> sender;
    std::unique_ptr<Receiver> receiver;
};

/// The sockets, pipes and files of a run, and the scratch folder that goes with it.
class Wiring {
public:
    /// Chooses ports, opens the sockets, and writes the input files from `evidence`.
    /// Throws `Error`, as when a port is in use.
    Wiring(const Scenario& scenario, const Evidence& evidence);

    [[nodiscard]] Wire& operator[](ChannelIndex channel) { return wires_[channel]; }

    /// The scenario must have a system.
    [[nodiscard]] ProcessOptions process_options() const;
    void attach_pipes(Process& process);
    [[nodiscard]] bool has_system_bound(ChannelIndex channel) const;
    /// Makes the TCP connections. Throws `Error` when the peer does not come.
    void connect(const std::stop_token& stop);
    /// Datagrams that the system's sockets had no room for.
    [[nodiscard]] std::uint64_t drops_at_system() const;

    /// Once the system has ended: reads the files and the text that it wrote. Returns what is
    /// wrong with them, if anything.
    [[nodiscard]] std::string collect_output(const Process& process, Evidence& evidence) const;

private:
    struct ScratchFolder {
        ScratchFolder();
        ScratchFolder(const ScratchFolder&) = delete;
        ScratchFolder& operator=(const ScratchFolder&) = delete;
        ~ScratchFolder();

        std::string path;
    };

    [[nodiscard]] Wire open_socket_for(const Channel& channel) const;
    void read_file_channel(const Channel& channel, ChannelLog& log) const;

    const Scenario& scenario_;
    ScratchFolder scratch_;
    std::vector<Wire> wires_;
};

}  // namespace northmark::scenarios
