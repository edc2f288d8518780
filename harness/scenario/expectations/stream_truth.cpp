#include "harness/scenario/expectations/stream_truth.hpp"

#include <algorithm>
#include <deque>

#include "harness/records/selection/selected_packets.hpp"

namespace northmark::scenarios {

namespace {

const TrafficOptions* moving_traffic_of(const Stream& stream) {
    const auto* traffic = std::get_if<TrafficOptions>(&stream.source);
    return traffic != nullptr && traffic->kind == TrafficKind::moving ? traffic : nullptr;
}

/// The first that has targets, if any has.
const Stream* leading_stream(const Scenario& scenario) {
    const auto found = std::ranges::find_if(scenario.streams, [](const Stream& stream) {
        return moving_traffic_of(stream) != nullptr ||
               std::holds_alternative<RecordedFiles>(stream.source);
    });
    return found != scenario.streams.end() ? &*found : nullptr;
}

/// Passes on a generator's packets, and keeps the truth that comes with them.
class TruthKeeper final : public PacketSource {
public:
    TruthKeeper(std::unique_ptr<GeneratedTraffic> traffic, std::vector<TruePosition>& truth)
        : traffic_(std::move(traffic)), truth_(truth) {}

    const Packet* next() override {
        const Packet* packet = traffic_->next();
        if (packet != nullptr) {
            truth_ = traffic_->truth;
        }
        return packet;
    }

private:
    std::unique_ptr<GeneratedTraffic> traffic_;
    std::vector<TruePosition>& truth_;
};

/// Generates one stream again, and gives each position the time that its packet's records were sent
/// with.
class OneStreamTruth {
public:
    OneStreamTruth(const Scenario& scenario, std::size_t index, CaptureTime run_start,
                   const StreamTime& time, const Window& window)
        : stream_(scenario.streams[index]),
          index_(index),
          run_start_(run_start),
          time_(time),
          window_(window),
          end_(scenario.duration.value_or(Duration::max())),
          schedule_(
              [this, &scenario] {
                  return std::make_unique<TruthKeeper>(
                      generate_traffic(*scenario.catalog, *moving_traffic_of(stream_)), truth_);
              },
              stream_.schedule) {
        static_cast<void>(clock_.place(time.run_start));
    }

    /// Null at the end.
    const TargetReport* peek() {
        while (ready_.empty() && !has_ended_) {
            read_packet();
        }
        return ready_.empty() ? nullptr : &ready_.front().first;
    }

    std::pair<TargetReport, std::string> take() {
        auto first = std::move(ready_.front());
        ready_.pop_front();
        return first;
    }

private:
    [[nodiscard]] CaptureTime stamped(CaptureTime time) const {
        if (!stream_.rewriting.restamp) {
            return time;
        }
        using Stamp = std::chrono::duration<std::int64_t, std::ratio<1, 128>>;
        const Duration age = *packet_.recorded_time - time;
        const CaptureTime sent =
            run_start_ + packet_.due - stream_.rewriting.restamp->latency.value_or(age);
        return std::chrono::floor<std::chrono::days>(sent) +
               std::chrono::duration_cast<Duration>(std::chrono::round<Stamp>(time_of_day(sent)));
    }

    void read_packet() {
        has_ended_ = !schedule_.next(packet_) || packet_.due >= end_;
        if (has_ended_ || !window_.contains(packet_.due)) {
            return;
        }
        const std::uint64_t loop = schedule_.finished_loops();
        for (const TruePosition& position : truth_) {
            TargetReport report{
                .time = time_.of_source(clock_.place(seconds_of_day(stamped(position.time)))),
                .point = position.point,
                .identity = {.address = position.address.value_or(0)},
                .track = (loop * most_streams + index_) << 32U | position.id};
            report.identity.mode_3a =
                position.mode_3a ? std::optional(static_cast<std::uint16_t>(*position.mode_3a))
                                 : std::nullopt;
            report.identity.set_callsign(position.callsign);
            ready_.emplace_back(report, std::to_string(position.id));
        }
    }

    static constexpr std::uint64_t most_streams = 1024;

    const Stream& stream_;
    std::size_t index_;
    CaptureTime run_start_;
    StreamTime time_;
    Window window_;
    Duration end_;
    std::vector<TruePosition> truth_;
    Schedule schedule_;
    ScheduledPacket packet_;
    RunningTime clock_;
    std::deque<std::pair<TargetReport, std::string>> ready_;
    bool has_ended_ = false;
};

/// Two streams that send the same traffic, as over two LANs, have one truth.
bool have_same_targets(const Stream& one, const Stream& other) {
    const TrafficOptions* a = moving_traffic_of(one);
    const TrafficOptions* b = moving_traffic_of(other);
    return b != nullptr && one.schedule.at == other.schedule.at &&
           std::tie(a->categories, a->seed, a->start, a->targets, a->duration, a->origin,
                    a->has_encounters) == std::tie(b->categories, b->seed, b->start, b->targets,
                                                   b->duration, b->origin, b->has_encounters);
}

class StreamTruth final : public TargetReports {
public:
    StreamTruth(const Scenario& scenario, CaptureTime run_start, const StreamTime& time,
                const Window& window) {
        for (std::size_t index = 0; index < scenario.streams.size(); ++index) {
            const Stream& stream = scenario.streams[index];
            if (moving_traffic_of(stream) != nullptr &&
                std::ranges::none_of(
                    std::span(scenario.streams).first(index),
                    [&](const Stream& earlier) { return have_same_targets(stream, earlier); })) {
                streams_.emplace_back(scenario, index, run_start, time, window);
            }
        }
    }

    const TargetReport* next() override {
        OneStreamTruth* earliest = nullptr;
        for (OneStreamTruth& stream : streams_) {
            earliest = stream.peek() != nullptr &&
                               (earliest == nullptr || stream.peek()->time < earliest->peek()->time)
                           ? &stream
                           : earliest;
        }
        if (earliest == nullptr) {
            return nullptr;
        }
        current_ = earliest->take();
        return &current_.first;
    }

    [[nodiscard]] std::string last_id() const override { return current_.second; }
    [[nodiscard]] bool seems_complete() const override { return true; }

private:
    std::deque<OneStreamTruth> streams_;
    std::pair<TargetReport, std::string> current_;
};

}  // namespace

void require_one_stream_time(const Scenario& scenario) {
    const Stream* first = leading_stream(scenario);
    for (const Stream& stream : scenario.streams) {
        if (moving_traffic_of(stream) == nullptr &&
            !std::holds_alternative<RecordedFiles>(stream.source)) {
            continue;
        }
        const bool is_restamped = stream.rewriting.restamp.has_value();
        if (is_restamped && (stream.schedule.pace != Pace::recorded || stream.schedule.max_gap)) {
            stream.place.fail(
                "for 'performance', a stream with 'restamp' must keep its pace: 'speed' may be a "
                "number, and 'rate' and 'max_gap' cannot be used");
        }
        if (!is_restamped && stream.schedule.loops != 1) {
            stream.place.fail("for 'performance', a stream that loops needs 'restamp'");
        }
        if (is_restamped != first->rewriting.restamp.has_value() ||
            (is_restamped && stream.schedule.speed != first->schedule.speed)) {
            stream.place.fail(
                "for 'performance', all streams must agree in 'restamp', and with it in 'speed'");
        }
    }
}

StreamTime stream_time_of(const Scenario& scenario, CaptureTime run_start) {
    const Stream* stream = leading_stream(scenario);
    if (stream == nullptr) {
        return {};
    }
    CaptureTime first;
    if (const TrafficOptions* traffic = moving_traffic_of(*stream)) {
        first = traffic->start;
    } else {
        const auto& files = std::get<RecordedFiles>(stream->source);
        InputOptions options = files.options;
        options.stamp = true;
        options.merge_by_time = files_in(files.paths).size() > 1;
        const auto recording = open_recordings(files.paths, options);
        Editions editions(*scenario.catalog, scenario.editions);
        SelectedPackets selected(*recording, editions, stream->selection);
        const Packet* packet = selected.next();
        first = packet != nullptr ? packet->time.value_or(first) : first;
    }
    if (!stream->rewriting.restamp) {
        return {seconds_of_day(first), seconds_of_day(first)};
    }
    return {seconds_of_day(run_start + stream->schedule.at), seconds_of_day(first),
            stream->schedule.speed};
}

std::unique_ptr<TargetReports> open_stream_truth(const Scenario& scenario, CaptureTime run_start,
                                                 const StreamTime& time, const Window& window) {
    return std::make_unique<StreamTruth>(scenario, run_start, time, window);
}

}  // namespace northmark::scenarios
