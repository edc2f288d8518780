#include "harness/io/containers/recorder_formats.hpp"

#include "harness/io/blocks/block_cutter.hpp"
#include "harness/io/containers/day_clock.hpp"
#include "harness/io/hex/time_stamp_text.hpp"

namespace northmark::io_detail {
namespace {

using std::chrono::milliseconds;

/// A little over a day, for leap seconds and for clocks that wrap late.
constexpr Duration latest_time_of_day = std::chrono::hours{25};

/// For frames without an end marker, whose payload must vouch for an unusual length.
bool is_believable_payload(Bytes payload) {
    return payload.size() <= BlockCutter::usual_block_size || is_whole_blocks(payload);
}

bool is_convincing_payload(BlockRecogniser& recogniser, Bytes payload) {
    // A filler, such as the CD CD CD of a GPS header, reads as one long block.
    return payload.size() <= BlockCutter::usual_block_size
               ? is_whole_blocks(payload) && recogniser.is_known(payload.front())
               : recogniser.is_valid(payload);
}

class FinalFormat final : public RecorderFormat {
public:
    /// Some recorders put a sequence number after the length.
    explicit FinalFormat(bool has_sequence) : sequence_size_(has_sequence ? 4 : 0) {}

    [[nodiscard]] std::size_t header_size() const override { return 8 + sequence_size_; }

    [[nodiscard]] std::size_t frame_size(Bytes data) const override {
        const std::size_t size = u16_at(data, 0);
        return size >= header_size() + trailer_size ? size : 0;
    }

    [[nodiscard]] bool is_intact(Bytes frame) const override {
        return as_characters(frame).ends_with(trailer) &&
               (is_believable_payload(payload(frame)) || !spans_frames(frame));
    }

    [[nodiscard]] bool is_convincing(Bytes frame) const override {
        const Bytes content = payload(frame);
        if (sequence_size_ != 0) {
            // It must not read as well without one.
            return since_midnight(frame) < latest_time_of_day && !content.empty() &&
                   is_whole_blocks(content) && !is_whole_blocks(FinalFormat(false).payload(frame));
        }
        const bool is_usual = content.size() <= BlockCutter::usual_block_size;
        return since_midnight(frame) < latest_time_of_day &&
               (is_whole_blocks(content) || (is_usual && !spans_frames(frame)));
    }

    [[nodiscard]] Bytes payload(Bytes frame) const override {
        return frame.subspan(header_size(), frame.size() - header_size() - trailer_size);
    }

    [[nodiscard]] CaptureTime time(Bytes frame) override {
        const int day = u8_at(frame, 4 + sequence_size_);
        first_day_ = first_day_.value_or(day);
        return clock_.place(since_midnight(frame),
                            std::chrono::days{std::max(day - *first_day_, 0)});
    }

private:
    static constexpr std::string_view trailer = "\xa5\xa5\xa5\xa5";
    static constexpr std::size_t trailer_size = trailer.size();

    /// A random length often ends on some later frame's trailer.
    [[nodiscard]] bool spans_frames(Bytes frame) const {
        return as_characters(payload(frame)).find(trailer) != std::string_view::npos;
    }

    [[nodiscard]] Duration since_midnight(Bytes frame) const {
        return milliseconds{10} * u24_at(frame, 5 + sequence_size_);
    }

    std::size_t sequence_size_;

    DayClock clock_;
    std::optional<int> first_day_;
};

class GpsFormat final : public RecorderFormat {
public:
    explicit GpsFormat(BlockRecogniser& recogniser) : recogniser_(recogniser) {}

    [[nodiscard]] std::size_t file_header_size() const override { return 2200; }
    [[nodiscard]] std::size_t header_size() const override { return block_header_size; }

    [[nodiscard]] std::size_t frame_size(Bytes data) const override {
        const std::size_t length = announced_length(data);
        return length >= block_header_size ? length + trailer_size : 0;
    }

    [[nodiscard]] bool is_intact(Bytes frame) const override {
        return since_midnight(frame) < latest_time_of_day &&
               (frame.size() <= BlockCutter::usual_block_size || is_convincing(frame));
    }

    [[nodiscard]] bool is_convincing(Bytes frame) const override {
        return recogniser_.opens_with_valid_block(frame);
    }

    [[nodiscard]] Bytes payload(Bytes frame) const override {
        return frame.first(frame.size() - trailer_size);
    }

    [[nodiscard]] CaptureTime time(Bytes frame) override {
        return clock_.place(since_midnight(frame));
    }

private:
    static constexpr std::size_t trailer_size = 10;

    static Duration since_midnight(Bytes frame) {
        constexpr Duration tick = Duration{std::chrono::seconds{1}} / 128;
        return tick * u24_at(frame.last(trailer_size), 6);
    }

    BlockRecogniser& recogniser_;
    DayClock clock_;
};

class OradisFormat final : public RecorderFormat {
public:
    explicit OradisFormat(BlockRecogniser& recogniser) : recogniser_(recogniser) {}

    [[nodiscard]] std::size_t header_size() const override { return oradis_header_size; }

    [[nodiscard]] std::size_t frame_size(Bytes data) const override {
        const std::size_t size = u16_at(data, 0);
        return size >= header_size() && since_midnight(data) < latest_time_of_day ? size : 0;
    }

    [[nodiscard]] bool is_intact(Bytes frame) const override {
        return is_believable_payload(payload(frame));
    }

    [[nodiscard]] bool is_convincing(Bytes frame) const override {
        return is_convincing_payload(recogniser_, payload(frame));
    }

    [[nodiscard]] Bytes payload(Bytes frame) const override { return frame.subspan(header_size()); }

    [[nodiscard]] CaptureTime time(Bytes frame) override {
        return clock_.place(since_midnight(frame));
    }

private:
    static Duration since_midnight(Bytes frame) { return milliseconds{u32_at(frame, 2)}; }

    BlockRecogniser& recogniser_;
    DayClock clock_;
};

class RplyFormat final : public RecorderFormat {
public:
    explicit RplyFormat(BlockRecogniser& recogniser) : recogniser_(recogniser) {}

    [[nodiscard]] std::size_t header_size() const override { return 8; }
    [[nodiscard]] std::size_t frame_size(Bytes data) const override {
        const std::size_t length = u32_at(data, 0, std::endian::little);
        return length != 0 && length <= UINT16_MAX ? header_size() + length : 0;
    }
    [[nodiscard]] bool is_intact(Bytes frame) const override {
        return is_believable_payload(payload(frame));
    }
    [[nodiscard]] bool is_convincing(Bytes frame) const override {
        return is_convincing_payload(recogniser_, payload(frame));
    }
    [[nodiscard]] Bytes payload(Bytes frame) const override { return frame.subspan(header_size()); }
    [[nodiscard]] CaptureTime time(Bytes frame) override {
        constexpr CaptureTime latest{std::chrono::years{200}};
        return time_ =
                   std::min(time_ + milliseconds{u32_at(frame, 4, std::endian::little)}, latest);
    }

private:
    BlockRecogniser& recogniser_;
    CaptureTime time_;
};

class RffFormat final : public RecorderFormat {
public:
    explicit RffFormat(BlockRecogniser& recogniser) : recogniser_(recogniser) {}

    [[nodiscard]] std::size_t file_header_size() const override { return 128; }
    [[nodiscard]] std::size_t header_size() const override { return 6; }

    [[nodiscard]] std::size_t frame_size(Bytes data) const override {
        const std::size_t length = u16_at(data, 4, std::endian::little);
        return length != 0 ? header_size() + length : 0;
    }

    [[nodiscard]] bool is_intact(Bytes frame) const override {
        return is_believable_payload(payload(frame));
    }

    [[nodiscard]] bool is_convincing(Bytes frame) const override {
        return is_convincing_payload(recogniser_, payload(frame));
    }

    void prepare(Bytes start) override {
        constexpr std::size_t time_text_size = 20;
        start_ = start_time(as_characters(start.first(time_text_size)));
        const Bytes frames = start.subspan(file_header_size());
        if (distance_run(frames, std::endian::big) < distance_run(frames, std::endian::little)) {
            order_ = std::endian::big;
        }
    }

    [[nodiscard]] Bytes payload(Bytes frame) const override { return frame.subspan(header_size()); }

    [[nodiscard]] CaptureTime time(Bytes frame) override {
        return start_ + milliseconds{u32_at(frame, 0, order_)};
    }

private:
    /// A date that is not year first could be read in two ways, and is left out.
    static CaptureTime start_time(std::string_view text) {
        const std::string padded = std::string(text.substr(0, text.find('\0'))) + " .";
        for (std::size_t at = 0; at < padded.size(); ++at) {
            std::string_view rest = std::string_view(padded).substr(at);
            const bool begins_word = at == 0 || padded[at - 1] == ' ';
            if (const auto stamp = begins_word ? take_time_stamp(rest) : std::nullopt) {
                return stamp->time;
            }
        }
        return {};
    }

    /// The sum of the steps in time. In the wrong byte order, time leaps to and fro.
    [[nodiscard]] std::int64_t distance_run(Bytes frames, std::endian order) const {
        std::int64_t distance = 0;
        std::int64_t previous = 0;
        for (Bytes frame; !(frame = leading_frame(*this, frames)).empty();) {
            const std::int64_t elapsed = u32_at(frame, 0, order);
            distance += std::abs(elapsed - previous);
            previous = elapsed;
            frames = frames.subspan(frame.size());
        }
        return distance;
    }

    BlockRecogniser& recogniser_;
    CaptureTime start_;
    std::endian order_ = std::endian::little;
};

}  // namespace

std::unique_ptr<RecorderFormat> recorder_format(Container container, BlockRecogniser& recogniser) {
    switch (container) {
        case Container::gps:
            return std::make_unique<GpsFormat>(recogniser);
        case Container::oradis:
            return std::make_unique<OradisFormat>(recogniser);
        case Container::rff:
            return std::make_unique<RffFormat>(recogniser);
        case Container::rply:
            return std::make_unique<RplyFormat>(recogniser);
        default:
            return std::make_unique<FinalFormat>(container == Container::final_with_sequence);
    }
}

}  // namespace northmark::io_detail
