#include "harness/io/network/receiver.hpp"

#include <cerrno>

#include "harness/io/network/block_splitter.hpp"
#include "harness/io/network/detail/socket.hpp"
#include "harness/io/network/detail/tcp.hpp"
#include "harness/io/network/detail/udp.hpp"

namespace northmark {
namespace {

/// The reading end of a byte stream: a TCP connection if it has a flow, else a pipe or a file.
class StreamInlet {
public:
    StreamInlet(FileDescriptor descriptor, const std::optional<Flow>& flow)
        : descriptor_(std::move(descriptor)), flow_(flow) {}

    [[nodiscard]] int descriptor() const { return descriptor_.get(); }
    [[nodiscard]] bool has_ended() const { return !descriptor_; }

    bool read(std::vector<ReceivedPacket>& packets) {
        pollfd watched{.fd = descriptor_.get(), .events = POLLIN};
        if (!network_detail::poll_for({&watched, 1}, Duration{0})) {
            return false;
        }
        std::array<std::byte, 1 << 16> octets;
        const ssize_t size = read_some(octets);
        if (size > 0) {
            splitter_.add(Bytes(octets).first(static_cast<std::size_t>(size)));
            while (const auto block = splitter_.next()) {
                packets.push_back(packet_of(*block));
            }
        } else if (size == 0 || errno == ECONNRESET) {
            end(packets, Ender::peer);
        } else if (errno != EAGAIN && errno != EINTR) {
            throw_system_error("cannot read from a live feed");
        }
        return true;
    }

    /// Listening may end between two segments of a block, which is nobody's fault: so this waits
    /// for the rest of that block, and for nothing after it.
    void finish(std::vector<ReceivedPacket>& packets,
                std::chrono::steady_clock::time_point latest) {
        pollfd watched{.fd = descriptor_.get(), .events = POLLIN};
        const std::size_t count = packets.size();
        for (auto now = std::chrono::steady_clock::now();
             now < latest && !has_ended() && !splitter_.rest().empty() && packets.size() == count;
             now = std::chrono::steady_clock::now()) {
            if (network_detail::poll_for({&watched, 1}, latest - now)) {
                read(packets);
            }
        }
        if (packets.size() == count) {
            end(packets, Ender::us);
        } else {
            packets.resize(count + 1);
        }
    }

private:
    /// A block that the peer left unfinished is its fault; one that we cut off is not.
    enum class Ender : std::uint8_t { peer, us };

    void end(std::vector<ReceivedPacket>& packets, Ender ender) {
        if (!splitter_.rest().empty()) {
            packets.push_back(packet_of(splitter_.rest()));
            packets.back().cut_short = ender == Ender::us;
        }
        descriptor_.close();
    }

    ssize_t read_some(std::span<std::byte> octets) {
        iovec vector{octets.data(), octets.size()};
        network_detail::ControlBuffer control{};
        msghdr message{.msg_iov = &vector,
                       .msg_iovlen = 1,
                       .msg_control = &control,
                       .msg_controllen = flow_ ? sizeof control : 0};
        const ssize_t size = flow_ ? ::recvmsg(descriptor_.get(), &message, 0)
                                   : ::read(descriptor_.get(), octets.data(), octets.size());
        if (size > 0) {
            last_arrival_ = network_detail::arrival_time(message);
        }
        return size;
    }

    [[nodiscard]] ReceivedPacket packet_of(Bytes block) const {
        return {.time = last_arrival_, .flow = flow_, .payload = {block.begin(), block.end()}};
    }

    FileDescriptor descriptor_;
    std::optional<Flow> flow_;
    LiveBlockSplitter splitter_;
    CaptureTime last_arrival_;
};

/// Reads the streams that it has been given, until each ends.
class StreamReceiver : public Receiver {
public:
    explicit StreamReceiver(std::string name) : name_(std::move(name)) {}

    /// A stream beyond the limit is closed.
    void add(FileDescriptor descriptor, const std::optional<Flow>& flow) {
        if (inlets_.size() < network_detail::most_tcp_clients) {
            inlets_.emplace_back(std::move(descriptor), flow);
        }
    }

    [[nodiscard]] std::vector<int> descriptors() const override {
        std::vector<int> all;
        all.reserve(inlets_.size());
        for (const StreamInlet& inlet : inlets_) {
            all.push_back(inlet.descriptor());
        }
        return all;
    }

    bool read(std::vector<ReceivedPacket>& packets) override {
        bool any_data = false;
        for (StreamInlet& inlet : inlets_) {
            any_data |= inlet.read(packets);
        }
        std::erase_if(inlets_, [](const StreamInlet& inlet) { return inlet.has_ended(); });
        return any_data;
    }

    void finish(std::vector<ReceivedPacket>& packets) override {
        const auto latest = std::chrono::steady_clock::now() + std::chrono::milliseconds{250};
        for (StreamInlet& inlet : inlets_) {
            inlet.finish(packets, latest);
        }
        inlets_.clear();
    }

    [[nodiscard]] std::string name() const override { return name_; }

private:
    std::string name_;
    std::vector<StreamInlet> inlets_;
};

class TcpClientReceiver final : public StreamReceiver {
public:
    explicit TcpClientReceiver(const NetworkAddress& address)
        : StreamReceiver(to_string(address)), address_(address) {}

    void await_peer(const std::stop_token& stop) override {
        if (connected_) {
            return;
        }
        if (auto connection = network_detail::connect_tcp(address_, stop)) {
            add(std::move(connection->socket), connection->incoming);
            connected_ = true;
        }
    }

private:
    NetworkAddress address_;
    bool connected_ = false;
};

class TcpServerReceiver final : public StreamReceiver {
public:
    explicit TcpServerReceiver(FileDescriptor listener)
        : StreamReceiver("tcp://" + to_string(network_detail::local_endpoint_of(listener))),
          listener_(std::move(listener)) {}

    [[nodiscard]] std::vector<int> descriptors() const override {
        std::vector<int> all = StreamReceiver::descriptors();
        all.push_back(listener_.get());
        return all;
    }

    bool read(std::vector<ReceivedPacket>& packets) override {
        auto connection = network_detail::accept_tcp(listener_);
        if (connection) {
            add(std::move(connection->socket), connection->incoming);
        }
        return StreamReceiver::read(packets) || connection.has_value();
    }

    [[nodiscard]] std::optional<Endpoint> local_endpoint() const override {
        return network_detail::local_endpoint_of(listener_);
    }

private:
    FileDescriptor listener_;
};

}  // namespace

std::unique_ptr<Receiver> open_receiver(const NetworkAddress& address) {
    if (address.transport == Transport::udp) {
        return network_detail::open_udp_receiver(address);
    }
    if (address.listen) {
        return std::make_unique<TcpServerReceiver>(network_detail::listen_tcp(address));
    }
    return std::make_unique<TcpClientReceiver>(address);
}

std::unique_ptr<Receiver> open_receiver(FileDescriptor descriptor, std::string name) {
    auto receiver = std::make_unique<StreamReceiver>(std::move(name));
    receiver->add(std::move(descriptor), std::nullopt);
    return receiver;
}

}  // namespace northmark
