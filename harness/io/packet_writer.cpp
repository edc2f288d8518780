#include "harness/io/packet_writer.hpp"

#include <algorithm>
#include <cctype>
#include <filesystem>

#include <fcntl.h>
#include <fmt/core.h>

#include "harness/io/containers/frame_encoding.hpp"
#include "harness/io/inputs/octets.hpp"
#include "harness/support/error.hpp"
#include "harness/support/output_file.hpp"

namespace northmark {
namespace {

/// Wireshark takes port 8600 for ASTERIX.
const Flow made_up_flow{.from = {.address = {127, 0, 0, 1}, .port = 50000},
                        .to = {.address = {127, 0, 0, 1}, .port = 8600}};

/// As much of `payload` as one frame takes, cut between blocks.
Bytes first_frame_of(Bytes payload) {
    if (payload.size() <= io_detail::longest_frame_payload) {
        return payload;
    }
    return payload.first(
        io_detail::whole_blocks_size(payload.first(io_detail::longest_frame_payload)));
}

FileDescriptor create_in_place(const std::string& path, const std::vector<std::string>& inputs) {
    refuse_to_overwrite(path, inputs);
    FileDescriptor file(::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
    if (!file) {
        throw_system_error("cannot write to " + path);
    }
    return file;
}

class ContainerWriter final : public PacketWriter {
public:
    ContainerWriter(const std::string& path, Container container, const WriterOptions& options)
        : path_(path), container_(container) {
        if (options.in_place && path != "-") {
            in_place_ = create_in_place(path, options.inputs);
        } else {
            atomic_.emplace(path, options.inputs);
        }
        // The header of RFF has to wait for the first time.
        if (container_ != Container::rff) {
            io_detail::put_file_header(pending_, container_, {});
        }
        if (in_place_) {
            flush();
        }
    }

    void write(const Packet& packet) override {
        time_ = packet.time.value_or(time_);
        Bytes rest = packet.payload;
        do {
            rest = rest.subspan(put_frame(packet, rest));
        } while (!rest.empty());
        if (pending_.size() >= 256 * io_detail::kibibyte) {
            flush();
        }
    }

    void flush() override {
        if (atomic_) {
            atomic_->write(pending_);
            atomic_->flush();
        } else {
            write_in_place();
        }
        flushed_ += pending_.size();
        pending_.clear();
    }

    void commit() override {
        flush();
        if (atomic_) {
            atomic_->commit();
        }
    }

    [[nodiscard]] std::uint64_t bytes_written() const override {
        return flushed_ + pending_.size();
    }

private:
    /// On a full disk the file is cut back to its last whole packet, so that it still opens.
    void write_in_place() {
        try {
            write_fully(in_place_.get(), pending_, path_);
        } catch (const Error&) {
            const auto size = static_cast<off_t>(flushed_);
            if (::ftruncate(in_place_.get(), size) == 0) {
                ::lseek(in_place_.get(), size, SEEK_SET);
            }
            throw;
        }
    }

    /// Returns how much of `payload` it took.
    std::size_t put_frame(const Packet& packet, Bytes payload) {
        if (container_ == Container::raw) {
            append(pending_, payload);
            return payload.size();
        }
        const Bytes part = first_frame_of(payload);
        if (part.empty() && !payload.empty()) {
            throw Error(fmt::format(
                "packet {} has a block of over {} octets, too long for a {} frame; write raw "
                "blocks (.ast) instead",
                packet.number, io_detail::longest_frame_payload, to_string(container_)));
        }
        if (!earlier_ && container_ == Container::rff) {
            io_detail::put_file_header(pending_, container_, time_);
        }
        earlier_ = earlier_.value_or(io_detail::EarlierFrames{time_, time_});
        const bool has_ip = packet.flow && packet.flow->transport != Transport::llc;
        io_detail::put_frame(pending_, container_, *earlier_, time_,
                             has_ip ? *packet.flow : made_up_flow, part);
        earlier_->latest = std::max(earlier_->latest, time_);
        ++earlier_->count;
        return part.size();
    }

    std::string path_;
    Container container_;
    std::optional<OutputFile> atomic_;
    FileDescriptor in_place_;
    Buffer pending_;
    std::uint64_t flushed_ = 0;
    CaptureTime time_;
    std::optional<io_detail::EarlierFrames> earlier_;
};

}  // namespace

Container container_for_output(const std::string& path) {
    std::string extension = std::filesystem::path(path).extension().string();
    std::ranges::transform(extension, extension.begin(), [](unsigned char letter) {
        return static_cast<char>(std::tolower(letter));
    });
    if (extension == ".pcap" || extension == ".cap") {
        return Container::pcap;
    }
    if (extension == ".final" || extension == ".ff") {
        return Container::ioss_final;
    }
    for (const Container named :
         {Container::pcapng, Container::gps, Container::oradis, Container::rff, Container::rply,
          Container::final_with_sequence, Container::simple, Container::hex}) {
        if (extension == fmt::format(".{}", extension_of(named))) {
            return named;
        }
    }
    if (extension == ".ast" || extension == ".raw" || extension == ".bin" || path == "-" ||
        path.starts_with("/dev/")) {
        return Container::raw;
    }
    throw Error(fmt::format(
        "cannot choose a container for {}: end its name in .pcap, .final or .ast (raw blocks)",
        path));
}

std::unique_ptr<PacketWriter> open_writer(const std::string& path, const WriterOptions& options) {
    const Container container = options.container ? *options.container : container_for_output(path);
    return std::make_unique<ContainerWriter>(path, container, options);
}

}  // namespace northmark
