#include "harness/io/network/sender.hpp"

#include <algorithm>
#include <cerrno>
#include <list>
#include <thread>

#include <fmt/core.h>

#include "harness/io/network/detail/socket.hpp"
#include "harness/io/network/detail/stream_outlet.hpp"
#include "harness/io/network/detail/tcp.hpp"
#include "harness/io/network/detail/udp.hpp"

namespace northmark {
namespace {

using network_detail::StreamOutlet;

/// Sends to each of its streams.
class StreamSender : public Sender {
public:
    StreamSender(std::string name, std::optional<Duration> wait)
        : wait_(wait), name_(std::move(name)) {}

    template <typename Stream>
    void add(Stream stream) {
        outlets_.emplace_back(std::move(stream));
    }

    SendResult send(std::span<const Bytes> payloads, const std::stop_token& stop) override {
        SendResult best{.error = std::make_error_code(std::errc::not_connected), .closed = true};
        for (auto outlet = outlets_.begin(); outlet != outlets_.end();) {
            const SendResult result = outlet->write(payloads, may_block_, stop);
            best = result.sent >= best.sent ? result : best;
            outlet =
                result.closed && outlet->incoming() ? outlets_.erase(outlet) : std::next(outlet);
        }
        return best;
    }

    SendResult send_split(Bytes payload, std::size_t first_size,
                          const std::stop_token& stop) override {
        const std::array parts{payload.first(first_size), payload.subspan(first_size)};
        if (const SendResult first = send({&parts.front(), 1}, stop); first.error) {
            return first;
        }
        // Without a pause the receiver would mostly read both parts at once.
        std::this_thread::sleep_for(std::chrono::milliseconds{1});
        return StreamSender::send({&parts.back(), 1}, stop);
    }

    [[nodiscard]] std::string name() const override { return name_; }
    void never_block() override { may_block_ = false; }
    void disconnect() override { outlets_.clear(); }
    void end_input() override { std::ranges::for_each(outlets_, &StreamOutlet::end_input); }

    [[nodiscard]] std::uint64_t undelivered_octets() const override {
        std::uint64_t octets = 0;
        for (const StreamOutlet& outlet : outlets_) {
            octets += outlet.undelivered_octets();
        }
        return octets;
    }

    [[nodiscard]] std::vector<Flow> connections() const override {
        std::vector<Flow> flows;
        for (const StreamOutlet& outlet : outlets_) {
            if (outlet.incoming()) {
                flows.push_back(*outlet.incoming());
            }
        }
        return flows;
    }

    [[nodiscard]] bool has_peer_hung_up() const override {
        return std::ranges::all_of(outlets_, &StreamOutlet::has_peer_hung_up);
    }

    [[nodiscard]] bool is_broken() const override {
        return std::ranges::any_of(outlets_, &StreamOutlet::is_broken);
    }

    std::error_code finish(const std::stop_token& stop) override {
        std::error_code first;
        for (StreamOutlet& outlet : outlets_) {
            const auto error = outlet.finish(wait_.value_or(std::chrono::seconds{10}), stop);
            first = first ? first : error;
        }
        return first;
    }

protected:
    std::list<StreamOutlet> outlets_;
    std::optional<Duration> wait_;

private:
    std::string name_;
    bool may_block_ = true;
};

class TcpClientSender final : public StreamSender {
public:
    explicit TcpClientSender(const NetworkAddress& address)
        : StreamSender(to_string(address), address.wait), address_(address) {}

    void await_peer(const std::stop_token& stop) override {
        if (outlets_.empty()) {
            take(network_detail::connect_tcp(address_, stop));
        }
    }

    bool reconnect() override {
        if (outlets_.empty()) {
            take((redial_ ? *redial_ : redial_.emplace(address_)).poll());
        }
        return !outlets_.empty();
    }

    [[nodiscard]] std::optional<Endpoint> local_endpoint() const override { return local_; }

private:
    void take(std::optional<network_detail::TcpConnection> connection) {
        if (connection) {
            local_ = connection->incoming.to;
            add(std::move(*connection));
        }
    }

    NetworkAddress address_;
    std::optional<Endpoint> local_;
    std::optional<network_detail::TcpRedial> redial_;
};

/// Sends to every client. They may come and go; a new one starts with a whole payload.
class TcpServerSender final : public StreamSender {
public:
    TcpServerSender(FileDescriptor listener, std::optional<Duration> wait)
        : StreamSender("tcp://" + to_string(network_detail::local_endpoint_of(listener)), wait),
          listener_(std::move(listener)) {}

    void await_peer(const std::stop_token& stop) override {
        while (!reconnect() && network_detail::await_events(listener_.get(), POLLIN, stop, wait_)) {
        }
        if (outlets_.empty() && !network_detail::must_stop(stop)) {
            throw Error(fmt::format("no client connected to {} within {}", name(),
                                    format_duration(wait_.value_or(Duration{0}))));
        }
    }

    SendResult send(std::span<const Bytes> payloads, const std::stop_token& stop) override {
        reconnect();
        const SendResult result = StreamSender::send(payloads, stop);
        return {.sent = result.sent, .error = result.error};
    }

    bool reconnect() override {
        // A failing accept costs several times as much as this look.
        pollfd watched{.fd = listener_.get(), .events = POLLIN};
        if (network_detail::poll_for({&watched, 1}, Duration{0})) {
            while (auto connection = network_detail::accept_tcp(listener_)) {
                if (outlets_.size() < network_detail::most_tcp_clients) {
                    add(std::move(*connection));
                }
            }
        }
        return !outlets_.empty();
    }

    [[nodiscard]] std::optional<Endpoint> local_endpoint() const override {
        return network_detail::local_endpoint_of(listener_);
    }

private:
    FileDescriptor listener_;
};

}  // namespace

std::unique_ptr<Sender> open_sender(const NetworkAddress& address) {
    if (address.listen) {
        return std::make_unique<TcpServerSender>(network_detail::listen_tcp(address), address.wait);
    }
    if (address.host.empty() || address.port == 0) {
        throw Error("cannot send to " + to_string(address) + ": it needs a host and a port");
    }
    if (address.is_capture) {
        throw Error(to_string(address) + " can only be listened to");
    }
    if (address.transport == Transport::udp) {
        return network_detail::open_udp_sender(address);
    }
    return std::make_unique<TcpClientSender>(address);
}

std::unique_ptr<Sender> open_sender(FileDescriptor descriptor, std::string name) {
    auto sender = std::make_unique<StreamSender>(std::move(name), std::nullopt);
    sender->add(std::move(descriptor));
    return sender;
}

}  // namespace northmark
