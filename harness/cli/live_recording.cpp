#include "harness/cli/live_recording.hpp"

#include <utility>

#include "harness/io/datagram_unwrapper.hpp"
#include "harness/io/live_capture.hpp"
#include "reports/model/wording.hpp"

namespace northmark::cli {
namespace {

class LiveRecording final : public Recording {
public:
    LiveRecording(std::vector<std::unique_ptr<Receiver>> receivers, LiveOptions live,
                  const InputOptions& options, bool unwraps)
        : captures_(captures_among(receivers)),
          source_(std::move(receivers), watching_outages(std::move(live))),
          unwraps_(unwraps),
          feeds_(source_.feed_count()),
          unwrapper_(options, [this](const CaptureFinding& finding) { report(finding); }) {
        for (std::size_t feed = 0; feed < source_.feed_count(); ++feed) {
            inputs_.push_back({.name = source_.receiver(feed).name()});
        }
    }

    const Packet* next() override {
        if (const Packet* further = unwrapper_.next()) {
            return further;
        }
        const Packet* received = source_.next();
        if (received == nullptr) {
            finish();
            return nullptr;
        }
        last_arrival_ = received->time.value_or(last_arrival_);
        feeds_[received->input].has_sent = true;
        if (captures_[received->input] != nullptr) {
            return received;
        }
        if (unwraps_ && received->flow && received->flow->transport == Transport::udp) {
            return unwrapper_.take(*received);
        }
        if (received->cut_short) {
            report({.rule = CaptureRule::truncated,
                    .input = received->input,
                    .packet = received->number,
                    .message = "listening ended in the middle of a block"});
        }
        return received;
    }

    [[nodiscard]] const std::vector<RecordingInput>& inputs() const override { return inputs_; }
    [[nodiscard]] bool can_reopen() const override { return false; }
    [[nodiscard]] std::vector<std::string> hints() const override { return hints_; }

    [[nodiscard]] std::vector<SkippedTraffic> skipped() const override {
        std::vector<SkippedTraffic> all;
        for (const CaptureReceiver* capture : captures_) {
            if (capture != nullptr) {
                std::ranges::move(capture->skipped(), std::back_inserter(all));
            }
        }
        return all;
    }

private:
    std::vector<CaptureReceiver*> captures_among(
        const std::vector<std::unique_ptr<Receiver>>& receivers) {
        std::vector<CaptureReceiver*> captures;
        for (const auto& receiver : receivers) {
            const auto feed = static_cast<std::uint32_t>(captures.size());
            if (captures.emplace_back(dynamic_cast<CaptureReceiver*>(receiver.get())) != nullptr) {
                captures.back()->on_finding([this, feed](CaptureFinding finding) {
                    // Frames are numbered otherwise than the packets of a live input.
                    finding.packet.reset();
                    finding.input = feed;
                    report(finding);
                });
            }
        }
        return captures;
    }

    struct Feed {
        bool has_sent = false;
        std::size_t reported_outages = 0;
    };

    /// With a limit still to reach, the end of a connection is not the end of the feed.
    LiveOptions watching_outages(LiveOptions live) {
        live.reconnects = live.duration || live.count;
        live.on_wait = [this, has_count = live.count.has_value(),
                        on_wait = std::move(live.on_wait)] {
            if (!has_count) {
                report_outages();
            }
            if (on_wait) {
                on_wait();
            }
        };
        return live;
    }

    /// A server may close once it has sent all that was asked for.
    [[nodiscard]] bool is_after_last_packet(const Outage& outage) const {
        return source_.has_reached_count() && outage.from >= last_arrival_;
    }

    void report_outages() {
        for (std::uint32_t feed = 0; feed < feeds_.size(); ++feed) {
            const std::vector<Outage> outages = source_.receiver(feed).outages();
            for (std::size_t& next = feeds_[feed].reported_outages;
                 next < outages.size() && (outages[next].until || has_finished_) &&
                 !is_after_last_packet(outages[next]);
                 ++next) {
                report({.rule = CaptureRule::outage,
                        .input = feed,
                        .message = inputs_[feed].name + " had " + to_string(outages[next])});
            }
        }
    }

    void finish() {
        if (std::exchange(has_finished_, true)) {
            return;
        }
        hints_ = unwrapper_.finish();
        report_outages();
        for (std::uint32_t feed = 0; feed < inputs_.size(); ++feed) {
            if (captures_[feed] != nullptr) {
                std::vector<ReceivedPacket> past_the_count;
                captures_[feed]->finish(past_the_count);
                std::ranges::move(captures_[feed]->hints(), std::back_inserter(hints_));
            }
            if (!feeds_[feed].has_sent) {
                report({.rule = CaptureRule::silent,
                        .input = feed,
                        .message = "nothing came on " + inputs_[feed].name});
            }
            if (const std::uint64_t drops = source_.drops(feed); drops != 0) {
                report(
                    {.rule = CaptureRule::dropped,
                     .input = feed,
                     .message = "the kernel dropped " +
                                counted(drops, captures_[feed] != nullptr ? "frame" : "datagram")});
            }
        }
    }

    std::vector<CaptureReceiver*> captures_;  ///< By feed; null for a socket.
    LiveSource source_;
    bool unwraps_;
    std::vector<Feed> feeds_;
    CaptureTime last_arrival_;
    DatagramUnwrapper unwrapper_;
    std::vector<RecordingInput> inputs_;
    std::vector<std::string> hints_;
    bool has_finished_ = false;
};

}  // namespace

std::unique_ptr<Recording> open_live_recording(std::vector<std::unique_ptr<Receiver>> receivers,
                                               LiveOptions live, const InputOptions& options,
                                               bool unwraps) {
    return std::make_unique<LiveRecording>(std::move(receivers), std::move(live), options, unwraps);
}

}  // namespace northmark::cli
