#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "harness/io/packet_writer.hpp"

namespace northmark {

/// When to begin a new file. Neither: never.
struct Rotation {
    std::optional<std::uint64_t> octets;  ///< A file ends with the packet that reaches this size.
    std::optional<Duration> period;       ///< In packet time, counted from the first packet.

    [[nodiscard]] bool is_set() const { return octets || period; }
};

/// Writes a live recording in place. With a rotation, `feed.pcap` becomes `feed-00001.pcap` and
/// so on; numbers that exist are passed over, so that a restart destroys nothing.
class RotatingWriter {
public:
    /// Opens the first file. A path without an extension, such as "-", gets a pcap.
    RotatingWriter(std::string path, const Rotation& rotation);

    void write(const Packet& packet);
    void flush() { file_->flush(); }
    void commit() { file_->commit(); }

    [[nodiscard]] const std::string& first_path() const { return first_path_; }
    [[nodiscard]] const std::string& current_path() const { return current_path_; }
    [[nodiscard]] std::uint64_t file_count() const { return file_count_; }

private:
    [[nodiscard]] bool enters_new_period(CaptureTime time);
    void open_next_file();

    std::string path_;
    Rotation rotation_;
    std::string first_path_;
    std::string current_path_;
    std::uint64_t file_number_ = 0;
    std::uint64_t file_count_ = 0;
    std::optional<CaptureTime> period_start_;
    bool is_full_ = false;
    std::unique_ptr<PacketWriter> file_;
};

}  // namespace northmark
