#pragma once

#include "harness/io/network/detail/tcp.hpp"
#include "harness/io/network/sender.hpp"

namespace northmark::network_detail {

/// The writing end of a byte stream. What a TCP peer sends back is read and thrown away.
class StreamOutlet {
public:
    explicit StreamOutlet(FileDescriptor file) : descriptor_(std::move(file)) {}
    explicit StreamOutlet(TcpConnection connection)
        : descriptor_(std::move(connection.socket)), incoming_(connection.incoming) {}
    StreamOutlet(const StreamOutlet&) = delete;
    StreamOutlet& operator=(const StreamOutlet&) = delete;
    /// Closing a socket with unread input resets it, and the peer loses what is still on its way.
    ~StreamOutlet() { discard_input(); }

    /// Unless it `may_block`, what does not fit is held for the next call.
    SendResult write(std::span<const Bytes> payloads, bool may_block, const std::stop_token& stop);

    [[nodiscard]] const std::optional<Flow>& incoming() const { return incoming_; }
    [[nodiscard]] std::uint64_t undelivered_octets() const;
    [[nodiscard]] bool has_peer_hung_up() const;
    [[nodiscard]] bool is_broken() const;
    void end_input();
    /// See `Sender::finish`.
    std::error_code finish(Duration patience, const std::stop_token& stop);

private:
    /// Takes from `unwritten_` what it writes.
    std::error_code write_some();
    std::error_code await_room(const std::stop_token& stop);
    void discard_input();

    FileDescriptor descriptor_;
    std::optional<Flow> incoming_;  ///< Absent for a pipe or a file.
    Buffer unwritten_;
    std::size_t written_ = 0;  ///< Of `unwritten_`.
    bool has_peer_sent_ = false;
    bool has_peer_ended_ = false;
    std::error_code broken_;
};

}  // namespace northmark::network_detail
