#include "harness/scenario/run/input.hpp"

#include <fmt/core.h>

#include "harness/records/selection/selected_packets.hpp"
#include "harness/replay/impairments/fault_injector.hpp"
#include "harness/replay/routing/router.hpp"
#include "harness/scenario/run/plain_file.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

/// Stands for a channel while packets are routed, which is before any socket is open.
struct ChannelMark final : Sender {
    SendResult send(std::span<const Bytes> /*payloads*/, const std::stop_token& /*stop*/) override {
        return {.error = std::make_error_code(std::errc::not_connected), .closed = true};
    }
    [[nodiscard]] std::string name() const override { return "a channel"; }
};

/// One stream's chain of stages, from its source to its last fault.
class StreamChain final : public ScheduledSource {
public:
    StreamChain(const Stream& stream, const Scenario& scenario, std::vector<std::string>& notes)
        : stream_(stream),
          scenario_(scenario),
          notes_(notes),
          editions_(*scenario.catalog, scenario.editions),
          marks_(scenario.channels.size()) {
        constexpr std::uint64_t surveyed_octets = std::uint64_t{4} << 20;
        at_its_place([this] {
            if (!stream_.selection.admits_all_records() || stream_.rewriting.restamp ||
                !stream_.rewriting.assignments.empty() || !stream_.routes.empty() ||
                !stream_.faults.empty()) {
                editions_.survey(reopen(), surveyed_octets);
            }
            const auto open_loop = [this] {
                return std::make_unique<SelectedPackets>(reopen(), editions_, stream_.selection);
            };
            auto schedule = std::make_unique<Schedule>(open_loop, stream_.schedule);
            schedule_ = schedule.get();
            last_stage_ = std::move(schedule);
        });
    }

    void begin(CaptureTime start, const ReplayClock* clock) {
        const EditionOfBlock edition_of = [this](const Block& block) {
            return editions_.of(block);
        };
        RouteOptions routing;
        for (const ChannelRoute& route : stream_.routes) {
            routing.routes.push_back({route.condition, &marks_[route.channel]});
        }
        for (const ChannelIndex channel : stream_.to) {
            routing.others.push_back(&marks_[channel]);
        }
        RewriteOptions rewriting = stream_.rewriting;
        if (rewriting.restamp) {
            rewriting.restamp->start = start;
            rewriting.restamp->clock = clock;
        }
        router_ = add_stage<Router>(edition_of, routing);
        rewriter_ = add_stage<Rewriter>(edition_of, rewriting);
        for (const PlacedFault& placed : stream_.faults) {
            const std::uint64_t seed = stream_.fault_seed + injectors_.size();
            injectors_.push_back(add_stage<FaultInjector>(placed.fault, seed, edition_of));
        }
    }

    bool next(ScheduledPacket& packet) override {
        bool has_next = false;
        at_its_place([&] { has_next = last_stage_->next(packet); });
        if (!has_next || packet.due >= scenario_.duration.value_or(Duration::max())) {
            account_for_end();
            return false;
        }
        const auto* mark = static_cast<const ChannelMark*>(packet.destination);
        packet.stream = static_cast<ChannelIndex>(mark - marks_.data());
        has_given_ = true;
        last_due_ = packet.due;
        last_recorded_ = packet.recorded_time;
        return true;
    }

    [[nodiscard]] std::optional<Duration> foreseen_end() const {
        if (has_ended_) {
            return last_due_;
        }
        auto loops_read = static_cast<double>(schedule_->finished_loops());
        const auto* traffic = std::get_if<TrafficOptions>(&stream_.source);
        if (traffic != nullptr && traffic->kind == TrafficKind::moving && last_recorded_) {
            loops_read += Seconds(*last_recorded_ - traffic->start) / traffic->duration;
        }
        if (loops_read <= 0 || stream_.schedule.loops == 0) {
            return std::nullopt;
        }
        const Seconds length = (last_due_ - stream_.schedule.at) *
                               (static_cast<double>(stream_.schedule.loops) / loops_read);
        return stream_.schedule.at +
               std::chrono::round<Duration>(std::min<Seconds>(length, std::chrono::years{50}));
    }

private:
    template <typename Stage, typename... Settings>
    const Stage* add_stage(const Settings&... settings) {
        auto stage = std::make_unique<Stage>(std::move(last_stage_), settings...);
        const Stage* added = stage.get();
        last_stage_ = std::move(stage);
        return added;
    }

    template <typename Work>
    void at_its_place(const Work& work) const {
        try {
            work();
        } catch (const Error& error) {
            stream_.place.fail(error.what());
        }
    }

    PacketSource& reopen() {
        if (const auto* files = std::get_if<RecordedFiles>(&stream_.source)) {
            InputOptions options = files->options;
            options.stamp =
                stream_.schedule.pace == Pace::recorded || !stream_.selection.window.is_open();
            options.merge_by_time = files_in(files->paths).size() > 1;
            recording_ = open_recordings(files->paths, options);
            if (!recording_->can_reopen()) {
                throw Error("a scenario reads its recordings twice, so it needs files, not pipes");
            }
            return *recording_;
        }
        if (const auto* traffic = std::get_if<TrafficOptions>(&stream_.source)) {
            made_ = generate_traffic(*scenario_.catalog, *traffic);
        } else if (const auto* file = std::get_if<PlainFile>(&stream_.source)) {
            made_ = open_plain_file(*file);
        } else {
            made_ = std::make_unique<TimedPacketSource>(std::get<TimedPackets>(stream_.source));
        }
        return *made_;
    }

    void account_for_end() {
        has_ended_ = true;
        if (!has_given_) {
            stream_.place.fail("this stream sends nothing");
        }
        for (std::size_t index = 0; index < injectors_.size(); ++index) {
            if (injectors_[index]->exposed_packets() == 0) {
                stream_.faults[index].place.fail("no packet is due within this fault's window");
            }
            if (injectors_[index]->affected_packets() == 0) {
                notes_.push_back(
                    fmt::format("with this seed, the fault in line {} affects no packet",
                                stream_.faults[index].place.line));
            }
        }
        for (std::size_t index = 0; index < stream_.rewriting.assignments.size(); ++index) {
            if (rewriter_->counts().values_set[index] == 0) {
                stream_.place.fail("'set' finds no record with " +
                                   stream_.rewriting.assignments[index].path());
            }
        }
        const std::string stream = fmt::format("the stream in line {}", stream_.place.line);
        if (recording_ && recording_->error_count() > 0) {
            notes_.push_back(stream + " lacks data: its recording is damaged");
        }
        if (const std::uint64_t unrouted = router_->unrouted_packets(); unrouted > 0) {
            notes_.push_back(stream + " has no channel for " + counted(unrouted, "packet"));
        }
    }

    const Stream& stream_;
    const Scenario& scenario_;
    std::vector<std::string>& notes_;
    Editions editions_;
    std::vector<ChannelMark> marks_;
    std::unique_ptr<Recording> recording_;
    std::unique_ptr<PacketSource> made_;
    std::unique_ptr<ScheduledSource> last_stage_;
    const Router* router_ = nullptr;
    const Rewriter* rewriter_ = nullptr;
    std::vector<const FaultInjector*> injectors_;
    const Schedule* schedule_ = nullptr;
    bool has_given_ = false;
    bool has_ended_ = false;
    Duration last_due_{0};
    std::optional<CaptureTime> last_recorded_;
};

class StreamsInput final : public RunInput {
public:
    explicit StreamsInput(const Scenario& scenario) : scenario_(scenario) {}

    void rewind() override {
        notes_.clear();
        chains_.clear();
        for (const Stream& stream : scenario_.streams) {
            chains_.push_back(std::make_unique<StreamChain>(stream, scenario_, notes_));
        }
    }

    void begin(CaptureTime start, const ReplayClock* clock) override {
        std::vector<std::unique_ptr<ScheduledSource>> begun;
        begun_.clear();
        for (auto& chain : chains_) {
            begun_.push_back(chain.get());
            chain->begin(start, clock);
            begun.push_back(std::move(chain));
        }
        merged_ = merge_by_due_time(std::move(begun));
    }

    bool next(ScheduledPacket& packet) override { return merged_->next(packet); }
    [[nodiscard]] std::optional<Duration> foreseen_end() const override {
        Duration end{0};
        for (const StreamChain* chain : begun_) {
            end = std::max(end, chain->foreseen_end().value_or(Duration::max()));
        }
        return end == Duration::max() ? std::nullopt : std::optional(end);
    }

    [[nodiscard]] std::vector<std::string> notes() const override { return notes_; }

private:
    const Scenario& scenario_;
    std::vector<std::string> notes_;
    std::vector<std::unique_ptr<StreamChain>> chains_;
    std::vector<const StreamChain*> begun_;  ///< `merged_` owns them.
    std::unique_ptr<ScheduledSource> merged_;
};

class ListedInput final : public RunInput {
public:
    explicit ListedInput(const std::vector<ScheduledPacket>& packets) : packets_(packets) {}

    void rewind() override { taken_ = 0; }

    bool next(ScheduledPacket& packet) override {
        if (taken_ == packets_.size()) {
            return false;
        }
        packet = packets_[taken_++];
        return true;
    }

private:
    const std::vector<ScheduledPacket>& packets_;
    std::size_t taken_ = 0;
};

}  // namespace

std::unique_ptr<RunInput> open_streams(const Scenario& scenario) {
    return std::make_unique<StreamsInput>(scenario);
}

std::unique_ptr<RunInput> input_of(const std::vector<ScheduledPacket>& packets) {
    return std::make_unique<ListedInput>(packets);
}

}  // namespace northmark::scenarios
