#include "harness/io/network/sender.hpp"

#include <algorithm>
#include <cerrno>
#include <climits>

#include <fmt/core.h>

#include "harness/io/network/detail/socket.hpp"
#include "harness/io/network/detail/tcp.hpp"
#include "harness/io/network/detail/udp.hpp"

namespace northmark {
namespace {

/// The writing end of a byte stream.
class StreamOutlet {
public:
    enum class Kind : std::uint8_t { socket, file };

    StreamOutlet(FileDescriptor descriptor, Kind kind)
        : descriptor_(std::move(descriptor)), kind_(kind) {}
    StreamOutlet(const StreamOutlet&) = delete;
    StreamOutlet& operator=(const StreamOutlet&) = delete;

    /// Closing a socket with unread input resets it, and the peer loses what is still on its way.
    ~StreamOutlet() {
        if (kind_ == Kind::socket) {
            ::recv(descriptor_.get(), nullptr, INT_MAX, MSG_TRUNC);
        }
    }

    SendResult write(std::span<const Bytes> payloads, const std::stop_token& stop) {
        joined_.clear();
        for (const Bytes payload : payloads) {
            append(joined_, payload);
        }
        Bytes rest = joined_;
        SendResult result{.error = write_all(rest, stop)};
        result.closed = result.error && result.error != std::errc::operation_canceled;
        std::size_t written = joined_.size() - rest.size();
        while (result.sent < payloads.size() && payloads[result.sent].size() <= written) {
            written -= payloads[result.sent++].size();
        }
        return result;
    }

private:
    /// Leaves in `rest` what it could not write.
    std::error_code write_all(Bytes& rest, const std::stop_token& stop) {
        bool must_wait = kind_ == Kind::file;
        while (!rest.empty()) {
            if (must_wait && !network_detail::await_events(descriptor_.get(), POLLOUT, stop)) {
                return std::make_error_code(std::errc::operation_canceled);
            }
            const ssize_t written = write_some(rest);
            if (written >= 0) {
                rest = rest.subspan(static_cast<std::size_t>(written));
            } else if (errno != EAGAIN && errno != EINTR) {
                return {errno, std::generic_category()};
            }
            must_wait = true;
        }
        return {};
    }

    [[nodiscard]] ssize_t write_some(Bytes octets) const {
        if (kind_ == Kind::socket) {
            return ::send(descriptor_.get(), octets.data(), octets.size(), MSG_NOSIGNAL);
        }
        // Others may share stdout, so it stays blocking; a ready pipe takes this much at once.
        const std::size_t size = std::min<std::size_t>(octets.size(), PIPE_BUF);
        return ::write(descriptor_.get(), octets.data(), size);
    }

    FileDescriptor descriptor_;
    Kind kind_;
    Buffer joined_;
};

class DescriptorSender final : public Sender {
public:
    DescriptorSender(FileDescriptor descriptor, std::string name)
        : outlet_(std::move(descriptor), StreamOutlet::Kind::file), name_(std::move(name)) {}

    SendResult send(std::span<const Bytes> payloads, const std::stop_token& stop) override {
        return outlet_.write(payloads, stop);
    }

    [[nodiscard]] std::string name() const override { return name_; }

private:
    StreamOutlet outlet_;
    std::string name_;
};

class TcpClientSender final : public Sender {
public:
    explicit TcpClientSender(NetworkAddress address) : address_(std::move(address)) {}

    void await_peer(const std::stop_token& stop) override {
        if (outlet_) {
            return;
        }
        if (auto connection = network_detail::connect_tcp(address_, stop)) {
            local_ = connection->incoming.to;
            outlet_.emplace(std::move(connection->socket), StreamOutlet::Kind::socket);
        }
    }

    SendResult send(std::span<const Bytes> payloads, const std::stop_token& stop) override {
        if (!outlet_) {
            return {.error = std::make_error_code(std::errc::not_connected), .closed = true};
        }
        return outlet_->write(payloads, stop);
    }

    [[nodiscard]] std::string name() const override { return to_string(address_); }
    [[nodiscard]] std::optional<Endpoint> local_endpoint() const override { return local_; }

private:
    NetworkAddress address_;
    std::optional<Endpoint> local_;
    std::optional<StreamOutlet> outlet_;
};

/// Sends to every client. They may come and go; a new one starts with a whole payload.
class TcpServerSender final : public Sender {
public:
    explicit TcpServerSender(const NetworkAddress& address)
        : listener_(network_detail::listen_tcp(address)),
          local_(network_detail::local_endpoint_of(listener_)),
          wait_(address.wait) {}

    void await_peer(const std::stop_token& stop) override {
        while (clients_.empty() &&
               network_detail::await_events(listener_.get(), POLLIN, stop, wait_)) {
            accept_clients();
        }
        if (clients_.empty() && !network_detail::must_stop(stop)) {
            throw Error(fmt::format("no client connected to {} within {}", name(),
                                    format_duration(wait_.value_or(Duration{0}))));
        }
    }

    SendResult send(std::span<const Bytes> payloads, const std::stop_token& stop) override {
        accept_clients();
        SendResult best{.error = std::make_error_code(std::errc::not_connected)};
        for (auto& client : clients_) {
            const SendResult result = client->write(payloads, stop);
            if (result.sent >= best.sent) {
                best = {.sent = result.sent, .error = result.error};
            }
            if (result.closed) {
                client.reset();
            }
        }
        std::erase(clients_, nullptr);
        return best;
    }

    [[nodiscard]] std::string name() const override { return "tcp://" + to_string(local_); }
    [[nodiscard]] std::optional<Endpoint> local_endpoint() const override { return local_; }

private:
    void accept_clients() {
        // A failing accept costs several times as much as this look.
        pollfd watched{.fd = listener_.get(), .events = POLLIN};
        if (!network_detail::poll_for({&watched, 1}, Duration{0})) {
            return;
        }
        while (auto connection = network_detail::accept_tcp(listener_)) {
            if (clients_.size() < network_detail::most_tcp_clients) {
                clients_.push_back(std::make_unique<StreamOutlet>(std::move(connection->socket),
                                                                  StreamOutlet::Kind::socket));
            }
        }
    }

    FileDescriptor listener_;
    Endpoint local_;
    std::optional<Duration> wait_;
    std::vector<std::unique_ptr<StreamOutlet>> clients_;
};

}  // namespace

std::unique_ptr<Sender> open_sender(const NetworkAddress& address) {
    if (address.listen) {
        return std::make_unique<TcpServerSender>(address);
    }
    if (address.host.empty() || address.port == 0) {
        throw Error("cannot send to " + to_string(address) + ": it needs a host and a port");
    }
    if (address.transport == Transport::udp) {
        return network_detail::open_udp_sender(address);
    }
    return std::make_unique<TcpClientSender>(address);
}

std::unique_ptr<Sender> open_sender(FileDescriptor descriptor, std::string name) {
    return std::make_unique<DescriptorSender>(std::move(descriptor), std::move(name));
}

}  // namespace northmark
