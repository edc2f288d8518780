#include "harness/scenario/run/artefacts.hpp"

#include <filesystem>

#include <fmt/format.h>

#include "harness/scenario/file/variables.hpp"
#include "harness/support/error.hpp"
#include "harness/support/output_file.hpp"

namespace northmark::scenarios {
namespace {

std::string log_text(const OutputTail& tail) {
    const std::string eviction =
        tail.evicted() > 0 ? fmt::format("[{} earlier bytes were evicted]\n", tail.evicted()) : "";
    return eviction + std::string(tail.text());
}

}  // namespace

std::unique_ptr<PacketWriter> open_channel_file(const Scenario& scenario, ChannelIndex index,
                                                const std::string& prefix) {
    const Channel& channel = scenario.channels[index];
    const bool is_asterix = channel.content == ChannelContent::asterix;
    std::vector<std::string> inputs = scenario.recordings();
    std::ranges::copy(scenario.other_files, std::back_inserter(inputs));
    return open_writer(fmt::format("{}{}.{}", prefix, channel.name,
                                   is_asterix               ? "pcap"
                                   : channel.carries_text() ? "txt"
                                                            : "bin"),
                       {.container = is_asterix ? Container::pcap : Container::raw,
                        .inputs = inputs,
                        .in_place = true});
}

Artefacts::Artefacts(const Scenario& scenario, std::string folder)
    : scenario_(scenario), folder_(std::move(folder)) {
    std::error_code error;
    std::filesystem::create_directories(folder_, error);
    if (error) {
        throw Error(fmt::format("cannot make the folder {}: {}", folder_, error.message()));
    }
    for (ChannelIndex index = 0; index < scenario.channels.size(); ++index) {
        const Channel& channel = scenario.channels[index];
        const std::string prefix =
            folder_ + (channel.direction == Direction::send ? "/sent-" : "/received-");
        writers_.push_back(
            channel.medium == Medium::log ? nullptr : open_channel_file(scenario, index, prefix));
    }
}

void Artefacts::write(ChannelIndex channel, const Packet& packet) {
    constexpr std::size_t largest_udp_payload = 65'507;
    // A stream can carry more in one piece than a pcap can hold in one frame.
    for (Packet part = packet; writers_[channel];) {
        const Bytes rest = part.payload.subspan(std::min(part.payload.size(), largest_udp_payload));
        part.payload = part.payload.first(part.payload.size() - rest.size());
        writers_[channel]->write(part);
        if (rest.empty()) {
            break;
        }
        part.payload = rest;
    }
}

void Artefacts::flush() {
    for (const auto& writer : writers_) {
        if (writer) {
            writer->flush();
        }
    }
}

void Artefacts::write_text(const std::string& name, std::string_view text) const {
    OutputFile file(folder_ + '/' + name);
    file.write(text);
    file.commit();
}

std::vector<std::string> Artefacts::copy_scratch_files(const std::string& scratch) const {
    namespace fs = std::filesystem;
    constexpr std::uintmax_t most_octets = std::uintmax_t{1} << 30;
    std::vector<std::string> notes;
    std::uintmax_t octets = 0;
    std::error_code error;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(
             scratch, fs::directory_options::skip_permission_denied, error)) {
        const auto is_its_file = [&](const Channel& channel) {
            return channel.medium == Medium::file && path_of(channel, scratch) == entry.path();
        };
        if (entry.is_symlink(error) || !entry.is_regular_file(error) ||
            std::ranges::any_of(scenario_.channels, is_its_file)) {
            continue;
        }
        const fs::path name = "scratch" / entry.path().lexically_relative(scratch);
        octets += entry.file_size(error);
        if (octets > most_octets) {
            notes.emplace_back(
                "the scratch folder holds over 1 GiB, and only a part of it was kept");
            break;
        }
        fs::create_directories(folder_ / name.parent_path(), error);
        if (!fs::copy_file(entry.path(), folder_ / name, fs::copy_options::overwrite_existing,
                           error)) {
            notes.push_back(fmt::format("{} was not kept: {}", name.string(), error.message()));
        }
    }
    return notes;
}

std::vector<std::string> Artefacts::finish(CaptureTime start, const std::vector<SystemLog>& logs,
                                           const std::string& scratch) {
    flush();
    std::string run = fmt::format("scenario: {}\nseed: {}\nstart: {}\n", scenario_.file,
                                  scenario_.seed, format_time(start));
    for (std::size_t index = 0; index < logs.size(); ++index) {
        const std::string& name = scenario_.systems[index].name;
        const std::string prefix = name.empty() ? "" : name + '-';
        write_text(prefix + "stdout.log", log_text(logs[index].out));
        write_text(prefix + "stderr.log", log_text(logs[index].err));
        run += fmt::format("{}command: {}\n", prefix, fmt::join(logs[index].command, " "));
    }
    for (const auto& [name, value] : scenario_.variables) {
        run += fmt::format("variable: {}={}\n", name, value);
    }
    write_text("run.txt", run);
    return copy_scratch_files(scratch);
}

}  // namespace northmark::scenarios
