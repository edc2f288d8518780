#include <queue>
#include <utility>

#include "harness/io/inputs/input_set.hpp"

namespace northmark::io_detail {
namespace {

/// Whether a time is from a container that knows no date.
bool is_undated(CaptureTime time) {
    return time < CaptureTime{std::chrono::days{2}};
}

/// Interleaves inputs by time. A file is open only from its first packet to its last, so that an
/// archive of many files that follow one another needs no more memory than one.
class MergedInputs final : public InputSet {
public:
    MergedInputs(std::vector<InputPlan> plans, const InputOptions& options)
        : InputSet(std::move(plans), options), lanes_(input_count()) {}

    const Packet* next() override {
        if (!std::exchange(has_started_, true)) {
            start();
        } else if (last_lane_) {
            lanes_[*last_lane_].packet = lanes_[*last_lane_].input->next();
            line_up(*std::exchange(last_lane_, std::nullopt));
        }
        while (!due_.empty()) {
            const auto [time, index] = due_.top();
            due_.pop();
            if (lanes_[index].input) {
                last_lane_ = index;
                packet_ = *lanes_[index].packet;
                packet_.time = time;
                return &packet_;
            }
            open_lane(index);
            line_up(index);
        }
        finish();
        return nullptr;
    }

private:
    struct Lane {
        std::unique_ptr<OpenInput> input;
        const Packet* packet = nullptr;
        std::optional<CaptureTime> first_time;
        Duration shift{};
    };
    using Due = std::pair<CaptureTime, std::uint32_t>;

    void start() {
        for (std::uint32_t index = 0; index < input_count(); ++index) {
            Lane& lane = lanes_[index];
            lane.first_time = can_reopen(index) ? peek_first_time(index) : std::nullopt;
            if (!lane.first_time) {
                open_lane(index);
                lane.first_time = lane.packet != nullptr ? lane.packet->time : std::nullopt;
            }
        }
        align_days();
        for (std::uint32_t index = 0; index < input_count(); ++index) {
            if (const Lane& lane = lanes_[index]; lane.first_time) {
                due_.emplace(*lane.first_time + lane.shift, index);
            }
        }
    }

    /// The start of the first dated input, or else of the first that has packets.
    [[nodiscard]] CaptureTime first_reference_time() const {
        for (const bool needs_date : {true, false}) {
            for (const Lane& lane : lanes_) {
                if (lane.first_time && !(needs_date && is_undated(*lane.first_time))) {
                    return *lane.first_time;
                }
            }
        }
        return {};
    }

    /// Puts each undated input on the day that brings it nearest to the input named before it, or,
    /// for those at the front, to the first dated one.
    void align_days() {
        CaptureTime near = first_reference_time();
        CaptureTime earliest{};
        for (Lane& lane : lanes_) {
            if (lane.first_time) {
                const CaptureTime first = *lane.first_time;
                near = is_undated(first) ? on_nearest_day(first, near) : first;
                lane.shift = near - first;
                earliest = std::min(earliest, near);
            }
        }
        for (Lane& lane : lanes_) {
            if (lane.first_time && is_undated(*lane.first_time)) {
                lane.shift -= std::chrono::floor<std::chrono::days>(earliest.time_since_epoch());
            }
        }
    }

    void open_lane(std::uint32_t index) {
        Lane& lane = lanes_[index];
        lane.input = open(index);
        lane.packet = first_packet(*lane.input, index);
        if (lane.packet == nullptr) {
            lane.input.reset();
        }
    }

    void line_up(std::uint32_t index) {
        Lane& lane = lanes_[index];
        if (lane.packet != nullptr) {
            due_.emplace(*lane.packet->time + lane.shift, index);
        } else {
            lane.input.reset();
        }
    }

    std::vector<Lane> lanes_;
    std::priority_queue<Due, std::vector<Due>, std::greater<>> due_;
    std::optional<std::uint32_t> last_lane_;
    bool has_started_ = false;
    Packet packet_;
};

}  // namespace

std::unique_ptr<Recording> read_merged(std::vector<InputPlan> plans, const InputOptions& options) {
    return std::make_unique<MergedInputs>(std::move(plans), options);
}

}  // namespace northmark::io_detail
