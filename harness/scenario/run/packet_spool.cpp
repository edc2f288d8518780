#include "harness/scenario/run/packet_spool.hpp"

#include <utility>

#include <fcntl.h>

#include "harness/support/error.hpp"

namespace northmark::scenarios {
namespace {

struct SpoolHeader {
    Duration time;
    std::uint32_t channel;
    std::uint32_t size;
};

}  // namespace

PacketSpool::PacketSpool() : file_(std::tmpfile(), std::fclose) {
    if (!file_) {
        throw_system_error("cannot make a temporary file");
    }
    ::fcntl(::fileno(file_.get()), F_SETFD, FD_CLOEXEC);
}

void PacketSpool::add(std::uint32_t channel, Duration time, Bytes payload) {
    const SpoolHeader header{time, channel, static_cast<std::uint32_t>(payload.size())};
    if (std::fwrite(&header, sizeof header, 1, file_.get()) != 1 ||
        (!payload.empty() && std::fwrite(payload.data(), payload.size(), 1, file_.get()) != 1)) {
        throw_system_error("cannot write to a temporary file");
    }
    octets_ += payload.size();
}

bool PacketSpool::next(ScheduledPacket& packet) {
    if (!std::exchange(is_reading_, true) && std::fseek(file_.get(), 0, SEEK_SET) != 0) {
        throw_system_error("cannot write to a temporary file");
    }
    SpoolHeader header{};
    if (std::fread(&header, sizeof header, 1, file_.get()) != 1) {
        return false;
    }
    packet.due = header.time;
    packet.stream = header.channel;
    packet.payload.resize(header.size);
    if (header.size != 0 && std::fread(packet.payload.data(), header.size, 1, file_.get()) != 1) {
        throw_system_error("cannot read a temporary file");
    }
    return true;
}

}  // namespace northmark::scenarios
