#pragma once

#include <functional>
#include <string>
#include <thread>
#include <vector>

#include "harness/io/packet_writer.hpp"
#include "harness/io/recording.hpp"
#include "harness/support/testing/program.hpp"

namespace northmark::testing {

/// A CAT010 periodic status from SAC/SIC 0/7 with nothing wrong, at 1 s past midnight.
inline const std::string status_block = "0a000dd1010400070300008000";

/// Writes a pcap with one datagram every `gap`, from 1 s past a midnight on.
inline std::string write_datagrams(const std::string& path, const std::vector<std::string>& hex,
                                   Duration gap = std::chrono::milliseconds{1},
                                   const std::optional<Flow>& flow = {}) {
    const auto writer = open_writer(path);
    CaptureTime time{std::chrono::days{18000} + std::chrono::seconds{1}};
    for (const std::string& datagram : hex) {
        const Buffer payload = octets(datagram);
        writer->write({.time = time, .payload = payload, .flow = flow});
        time += gap;
    }
    writer->commit();
    return path;
}

inline std::vector<std::string> datagrams_in(const std::string& path) {
    std::vector<std::string> payloads;
    const auto recording = open_recordings({path});
    while (const Packet* packet = recording->next()) {
        payloads.push_back(to_hex(packet->payload));
    }
    return payloads;
}

/// False if `condition` does not come to hold within half a minute.
inline bool eventually(const std::function<bool()>& condition) {
    for (int tries = 0; tries < 6000; ++tries) {
        if (condition()) {
            return true;
        }
        std::this_thread::sleep_for(std::chrono::milliseconds{5});
    }
    return false;
}

/// The rest of the line of stderr that holds `lead`, once the program has printed it.
inline std::string announced_by(const RunningProgram& program, const std::string& lead) {
    std::string rest;
    const bool has_come = eventually([&] {
        const std::string text = program.err_so_far();
        const std::size_t start = text.find(lead);
        const std::size_t end = text.find('\n', start);
        if (end != std::string::npos) {
            rest = text.substr(start + lead.size(), end - start - lead.size());
        }
        return end != std::string::npos;
    });
    EXPECT_TRUE(has_come) << program.err_so_far();
    return rest;
}

}  // namespace northmark::testing
