#pragma once

#include <bit>
#include <vector>

#include "harness/io/containers/frame.hpp"
#include "harness/io/containers/frame_scanner.hpp"

namespace northmark::io_detail {

[[nodiscard]] bool opens_as_pcapng(Bytes start);

/// The frames of a pcapng file, in any number of sections and with any mix of link types.
class PcapngFile final : public FrameLayout {
public:
    static constexpr std::size_t most_interfaces = 65536;

    /// Throws `Error` if the file does not open with a section header.
    PcapngFile(InputWindow& input, const ReadContext& context);

    /// Null at the end. Valid until the next call.
    const Frame* next();

    [[nodiscard]] std::size_t header_size() const override { return 12; }
    [[nodiscard]] std::size_t frame_size(Bytes data) const override;
    [[nodiscard]] bool is_intact(Bytes frame) const override;
    [[nodiscard]] bool is_convincing(Bytes frame) const override;

private:
    struct Interface {
        LinkType link_type = LinkType::ethernet;
        std::uint32_t snap_length = 0;
        std::uint64_t ticks_per_second = 1'000'000;
        std::uint64_t tick_nanoseconds = 1000;  ///< 0 if that is no whole number.
        std::int64_t offset_seconds = 0;

        void set_resolution(std::uint8_t code);
        [[nodiscard]] CaptureTime time_of(std::uint64_t ticks) const;
    };

    bool read_packet(Bytes body, std::uint32_t interface);
    bool read_simple_packet(Bytes body);
    void read_other_block(std::uint32_t type, Bytes block);
    void read_section_header(Bytes block);
    void read_interface(Bytes body);
    void read_statistics(Bytes body);
    bool refuse_packet(const char* cause);

    InputWindow& input_;
    const ReadContext& context_;
    std::endian order_ = std::endian::little;
    std::vector<Interface> interfaces_;
    Frame frame_;
};

}  // namespace northmark::io_detail
