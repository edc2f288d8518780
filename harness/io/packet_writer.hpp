#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "harness/io/container.hpp"
#include "harness/support/packet.hpp"

namespace northmark {

/// Writes packets in any container. Every call throws `Error` when writing fails.
///
/// A pcap has nanosecond time stamps and holds each packet as one UDP datagram between its flow's
/// addresses, or between loopback addresses if it has none. A packet without a time stamp gets
/// that of the one before it, and 0 if it is the first.
class PacketWriter {
public:
    virtual ~PacketWriter() = default;

    virtual void write(const Packet& packet) = 0;

    /// Hands what was written to the kernel.
    virtual void flush() = 0;

    /// Completes the file. Unless it is written in place, it does not exist before this call.
    virtual void commit() = 0;

    /// The file's size once it is flushed.
    [[nodiscard]] virtual std::uint64_t bytes_written() const = 0;
};

struct WriterOptions {
    /// When absent, the path's extension decides; stdout then gets raw blocks.
    std::optional<Container> container;
    std::vector<std::string> inputs;  ///< Files that the output must not replace.
    /// Write straight to the path, whole packets at a time, so that a killed program leaves a
    /// file that opens.
    bool in_place = false;
};

/// The container for a path's extension. Throws `Error` when it names none that can be written.
[[nodiscard]] Container container_for_output(const std::string& path);

/// "-" is stdout.
[[nodiscard]] std::unique_ptr<PacketWriter> open_writer(const std::string& path,
                                                        const WriterOptions& options = {});

}  // namespace northmark
