#pragma once

#include "harness/io/containers/frame.hpp"
#include "harness/io/containers/frame_scanner.hpp"
#include "harness/io/inputs/octets.hpp"

namespace northmark::io_detail {

[[nodiscard]] bool opens_as_pcap(Bytes start);
/// Versions before 2.4, whose lengths may be swapped. They are left to libpcap.
[[nodiscard]] bool is_old_pcap_dialect(Bytes start);

/// The frames of a pcap file.
class PcapFile final : public FrameLayout {
public:
    /// Reads the file's header. Throws `Error` if it is not one.
    PcapFile(InputWindow& input, const ReadContext& context);

    /// Null at the end. Valid until the next call.
    [[gnu::always_inline]] const Frame* next() {
        const Bytes record = take_frame(*this, input_, context_, frame_.seen.number + 1);
        if (record.empty()) {
            return nullptr;
        }
        ++frame_.seen.number;
        frame_.seen.time = time_of(record);
        frame_.octets = record.subspan(record_header_size_);
        frame_.original_size = u32_at(record, 12, order_);
        return &frame_;
    }

    [[nodiscard]] std::size_t header_size() const override { return record_header_size_; }

    [[nodiscard]] std::size_t frame_size(Bytes data) const override {
        const std::size_t captured = u32_at(data, 8, order_);
        const std::size_t original = u32_at(data, 12, order_);
        // Zeros, which a crash leaves behind, are no record.
        const bool is_record = captured <= largest_snap_length && original <= 16 * mebibyte &&
                               (captured | original) != 0;
        return is_record ? record_header_size_ + captured : 0;
    }

    [[nodiscard]] bool is_intact(Bytes /*frame*/) const override { return true; }
    [[nodiscard]] bool is_convincing(Bytes frame) const override;

private:
    /// As in libpcap, for the link types that carry IP.
    static constexpr std::size_t largest_snap_length = 256 * kibibyte;

    [[nodiscard]] CaptureTime time_of(Bytes record) const {
        return CaptureTime{std::chrono::seconds{u32_at(record, 0, order_)} +
                           tick_ * u32_at(record, 4, order_)};
    }

    InputWindow& input_;
    const ReadContext& context_;
    std::endian order_ = std::endian::little;
    Duration tick_{};
    std::size_t record_header_size_ = 0;
    std::uint32_t snap_length_ = 0;
    Frame frame_;
};

}  // namespace northmark::io_detail
