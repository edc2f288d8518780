#include "harness/scenario/suite/artefacts.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/format.h>

#include "harness/scenario/run/dry_run.hpp"
#include "harness/support/output_file.hpp"

namespace northmark::scenarios {
namespace {

void write_text(const std::string& path, std::string_view text) {
    OutputFile file(path);
    file.write(text);
    file.commit();
}

std::string log_text(const OutputTail& tail) {
    const std::string eviction =
        tail.evicted() > 0 ? fmt::format("[{} earlier bytes were evicted]\n", tail.evicted()) : "";
    return eviction + std::string(tail.text());
}

}  // namespace

std::vector<std::string> artefact_names(const std::vector<Scenario>& scenarios) {
    std::vector<std::string> names;
    for (const Scenario& scenario : scenarios) {
        const std::string stem = std::filesystem::path(scenario.file).stem().string();
        std::string name = stem;
        for (int twin = 2; std::ranges::find(names, name) != names.end(); ++twin) {
            name = fmt::format("{}-{}", stem, twin);
        }
        names.push_back(name);
    }
    return names;
}

void write_artefacts(const Scenario& scenario, const Execution& execution,
                     const std::string& folder) {
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error) {
        throw Error(fmt::format("cannot make the folder {}: {}", folder, error.message()));
    }
    const Evidence& evidence = execution.evidence;
    for (ChannelIndex index = 0; index < evidence.channels.size(); ++index) {
        const Channel& channel = scenario.channels[index];
        const std::string path = fmt::format(
            "{}/{}-{}.{}", folder, channel.direction == Direction::send ? "sent" : "received",
            channel.name, channel.carries_text ? "txt" : "pcap");
        refuse_to_overwrite(path, scenario.recordings());
        if (channel.carries_text) {
            write_text(path, evidence.channels[index].text);
        } else {
            write_packets(evidence.channels[index].packets, evidence.start, path);
        }
    }
    write_text(folder + "/stdout.log", log_text(execution.out));
    write_text(folder + "/stderr.log", log_text(execution.err));
    std::string run =
        fmt::format("scenario: {}\nseed: {}\nstart: {}\ncommand: {}\n", scenario.file,
                    scenario.seed, format_time(evidence.start), fmt::join(execution.command, " "));
    for (const auto& [name, value] : scenario.variables) {
        run += fmt::format("variable: {}={}\n", name, value);
    }
    write_text(folder + "/run.txt", run);
}

}  // namespace northmark::scenarios
