#pragma once

#include "harness/scenario/run/journal.hpp"

namespace northmark::scenarios {

/// Sends on one channel, and notes each packet in the journal. On TCP it also notes where the
/// system closed the connection, and goes on if the channel reconnects.
class ChannelSender final : public Sender {
public:
    /// The references must outlive it.
    ChannelSender(std::unique_ptr<Sender> link, const Channel& channel, ChannelIndex index,
                  Journal& journal)
        : link_(std::move(link)), channel_(channel), index_(index), journal_(journal) {}

    SendResult send(std::span<const Bytes> payloads, const std::stop_token& stop) override;
    SendResult send_split(Bytes payload, std::size_t first_size,
                          const std::stop_token& stop) override;
    [[nodiscard]] std::string name() const override { return link_->name(); }
    /// Any thread may call it.
    void disconnect() override;

    // For when nothing is being sent.
    [[nodiscard]] Sender& link() const { return *link_; }
    /// The system has closed the connection, and no write has shown that.
    void note_close();
    [[nodiscard]] std::uint64_t closes() const { return closes_; }
    /// "after packet 12 (0a0003)": the last that the system can have read before its first close.
    [[nodiscard]] const std::string& first_close() const { return first_close_; }
    [[nodiscard]] std::uint64_t packets_without_connection() const { return unconnected_; }

private:
    SendResult send_on_stream(std::span<const Bytes> payloads, std::size_t split_at,
                              const std::stop_token& stop);
    SendResult write(std::span<const Bytes> payloads, std::size_t split_at,
                     const std::stop_token& stop);
    bool has_connection();

    std::unique_ptr<Sender> link_;
    const Channel& channel_;
    ChannelIndex index_;
    Journal& journal_;

    std::mutex mutex_;
    std::atomic<bool> must_disconnect_ = false;
    bool is_connected_ = true;
    std::uint64_t packets_ = 0;
    std::uint64_t last_read_ = 0;  ///< The last packet before the system hung up, and its octets.
    Buffer last_octets_;
    std::size_t last_batch_ = 0;
    std::uint64_t closes_ = 0;
    std::string first_close_;
    std::uint64_t unconnected_ = 0;
};

}  // namespace northmark::scenarios
