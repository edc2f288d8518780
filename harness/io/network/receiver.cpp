#include "harness/io/network/receiver.hpp"

#include <atomic>
#include <cerrno>

#include <fmt/core.h>

#include "harness/io/network/block_splitter.hpp"
#include "harness/io/network/detail/socket.hpp"
#include "harness/io/network/detail/tcp.hpp"
#include "harness/io/network/detail/udp.hpp"

namespace northmark {
namespace {

/// The reading end of a byte stream: a TCP connection if it has a flow, else a pipe or a file.
class StreamInlet {
public:
    StreamInlet(FileDescriptor descriptor, const std::optional<Flow>& flow, Framing framing)
        : descriptor_(std::move(descriptor)), flow_(flow), splitter_(framing) {}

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
        } else if (size == 0 || errno == ECONNRESET || errno == ETIMEDOUT ||
                   errno == EHOSTUNREACH) {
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
    StreamReceiver(std::string name, Framing framing) : name_(std::move(name)), framing_(framing) {}

    /// A stream beyond the limit is closed.
    void add(FileDescriptor descriptor, const std::optional<Flow>& flow) {
        if (inlets_.size() < network_detail::most_tcp_clients) {
            inlets_.emplace_back(std::move(descriptor), flow, framing_);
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
        if (must_disconnect_.exchange(false)) {
            StreamReceiver::finish(packets);
        }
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

    void request_disconnect() override { must_disconnect_ = true; }

private:
    std::string name_;
    Framing framing_;
    std::atomic<bool> must_disconnect_ = false;
    std::vector<StreamInlet> inlets_;
};

class TcpClientReceiver final : public StreamReceiver {
public:
    TcpClientReceiver(const NetworkAddress& address, Framing framing)
        : StreamReceiver(to_string(address), framing), address_(address) {}

    void await_peer(const std::stop_token& stop) override {
        if (connected_) {
            return;
        }
        if (auto connection = network_detail::connect_tcp(address_, stop)) {
            add(std::move(connection->socket), connection->incoming);
            connected_ = true;
        }
    }

    void keep_connected() override { redial_.emplace(address_); }
    [[nodiscard]] bool has_ended() const override { return !redial_ && descriptors().empty(); }
    [[nodiscard]] std::vector<Outage> outages() const override { return outages_; }

    bool read(std::vector<ReceivedPacket>& packets) override {
        constexpr std::size_t most_outages = 1000;
        const bool any_data = StreamReceiver::read(packets);
        if (!redial_ || !descriptors().empty()) {
            return any_data;
        }
        const CaptureTime now = std::chrono::system_clock::now();
        if (std::exchange(connected_, false)) {
            if (outages_.size() < most_outages) {
                outages_.push_back({now});
            }
        } else if (auto connection = any_data || now < next_try_ ? std::nullopt : redial_->poll()) {
            add(std::move(connection->socket), connection->incoming);
            connected_ = true;
            // A server that closes at once must not keep us busy.
            next_try_ = now + std::chrono::milliseconds{50};
            if (!outages_.empty() && !outages_.back().until) {
                outages_.back().until = now;
            }
        }
        return any_data;
    }

private:
    std::optional<network_detail::TcpRedial> redial_;
    std::vector<Outage> outages_;
    CaptureTime next_try_;
    NetworkAddress address_;
    bool connected_ = false;
};

class TcpServerReceiver final : public StreamReceiver {
public:
    TcpServerReceiver(FileDescriptor listener, Framing framing)
        : StreamReceiver("tcp://" + to_string(network_detail::local_endpoint_of(listener)),
                         framing),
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

std::string to_string(const Outage& outage) {
    return fmt::format(
        "no connection {} {}{}",
        outage.until ? "for " + format_duration(*outage.until - outage.from) + " from" : "from",
        format_time(std::chrono::floor<std::chrono::milliseconds>(outage.from)),
        outage.until ? "" : " to the end");
}

std::unique_ptr<Receiver> open_receiver(const NetworkAddress& address, Framing framing) {
    if (address.transport == Transport::udp) {
        return network_detail::open_udp_receiver(address);
    }
    if (address.listen) {
        return std::make_unique<TcpServerReceiver>(network_detail::listen_tcp(address), framing);
    }
    return std::make_unique<TcpClientReceiver>(address, framing);
}

std::unique_ptr<Receiver> open_receiver(FileDescriptor descriptor, std::string name) {
    auto receiver = std::make_unique<StreamReceiver>(std::move(name), Framing::blocks);
    receiver->add(std::move(descriptor), std::nullopt);
    return receiver;
}

}  // namespace northmark
