#pragma once

#include "harness/io/packet_writer.hpp"
#include "harness/scenario/run/system_group.hpp"

namespace northmark::scenarios {

/// The folder of one run. Calls throw `Error`, also rather than replace a scenario's recording.
class Artefacts {
public:
    Artefacts(const Scenario& scenario, std::string folder);

    void write(ChannelIndex channel, const Packet& packet);
    void flush();
    /// Adds the systems' logs, what they left in the scratch folder, and how to repeat the run.
    /// Returns notes for the user.
    std::vector<std::string> finish(CaptureTime start, const std::vector<SystemLog>& logs,
                                    const std::string& scratch);

private:
    void write_text(const std::string& name, std::string_view text) const;
    [[nodiscard]] std::vector<std::string> copy_scratch_files(const std::string& scratch) const;

    const Scenario& scenario_;
    std::string folder_;
    std::vector<std::unique_ptr<PacketWriter>> writers_;  ///< Null for a log.
};

/// Opens `prefix`, the channel's name, and .pcap, .txt or .bin, as suits its content.
[[nodiscard]] std::unique_ptr<PacketWriter> open_channel_file(const Scenario& scenario,
                                                              ChannelIndex index,
                                                              const std::string& prefix);

}  // namespace northmark::scenarios
