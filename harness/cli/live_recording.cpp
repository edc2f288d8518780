#include "harness/cli/live_recording.hpp"

#include <utility>

#include "harness/io/datagram_unwrapper.hpp"
#include "reports/model/wording.hpp"

namespace northmark::cli {
namespace {

class LiveRecording final : public Recording {
public:
    LiveRecording(std::vector<std::unique_ptr<Receiver>> receivers, LiveOptions live,
                  const InputOptions& options)
        : source_(std::move(receivers), std::move(live)),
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
        } else if (received->flow && received->flow->transport == Transport::udp) {
            return unwrapper_.take(*received);
        } else if (received->cut_short) {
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

private:
    void finish() {
        if (std::exchange(has_finished_, true)) {
            return;
        }
        hints_ = unwrapper_.finish();
        for (std::uint32_t feed = 0; feed < inputs_.size(); ++feed) {
            if (const std::uint64_t drops = source_.drops(feed); drops != 0) {
                report({.rule = CaptureRule::dropped,
                        .input = feed,
                        .message = "the kernel dropped " + counted(drops, "datagram")});
            }
        }
    }

    LiveSource source_;
    DatagramUnwrapper unwrapper_;
    std::vector<RecordingInput> inputs_;
    std::vector<std::string> hints_;
    bool has_finished_ = false;
};

}  // namespace

std::unique_ptr<Recording> open_live_recording(std::vector<std::unique_ptr<Receiver>> receivers,
                                               LiveOptions live, const InputOptions& options) {
    return std::make_unique<LiveRecording>(std::move(receivers), std::move(live), options);
}

}  // namespace northmark::cli
