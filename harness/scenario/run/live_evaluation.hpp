#pragma once

#include <future>

#include "harness/scenario/run/artefacts.hpp"
#include "harness/scenario/run/dry_run.hpp"
#include "harness/scenario/run/run_options.hpp"
#include "harness/scenario/run/transmission.hpp"

namespace northmark::scenarios {

/// Takes the journal's pages in a thread of its own, and gives their packets in order of time to
/// the expectations and the artefacts.
class LiveEvaluation {
public:
    struct Parts {
        const Scenario& scenario;
        const RunOptions& options;
        InputPlan& plan;
        const InputProgress& input;
        Journal& journal;
        const ReplayClock& clock;
        Artefacts* artefacts;  ///< May be null, as may the next.
        PacketSpool* sent;
    };

    LiveEvaluation(const Parts& parts, CaptureTime start);
    ~LiveEvaluation();

    // Any thread may ask.
    [[nodiscard]] bool has_failure() const { return failures_ > 0; }
    /// Whether nothing that is still to come on a channel can change the verdict of its
    /// expectations.
    [[nodiscard]] bool has_nothing_to_learn() const { return has_nothing_to_learn_; }
    /// Whether the thread has ended with an error, which `finish` will throw.
    [[nodiscard]] bool is_broken() const { return is_broken_; }
    void note_harness_delay(Duration delay) { harness_delay_ = delay; }

    /// Takes what is left in the journal, and ends the thread. Throws `Error`.
    void finish();
    /// After `finish`: takes the files that the systems wrote, and the rest of the input files.
    /// Returns what is wrong with the former, if anything.
    [[nodiscard]] std::string take_files(const std::string& scratch);
    [[nodiscard]] Evaluator& evaluator() { return evaluator_; }

private:
    void run();
    void take_pages(const JournalPage& sent, const JournalPage& received);
    void take(ChannelIndex channel, CaptureTime time, Bytes payload,
              const std::optional<Flow>& flow);
    /// Keeps the input files a bounded way ahead of the output.
    void take_filed_input(std::uint64_t up_to_octets);
    void take_output_file(ChannelIndex index, const std::string& path);
    void report(Duration now);

    Parts parts_;
    CaptureTime start_;
    Evaluator evaluator_;
    std::uint64_t filed_octets_ = 0;
    double input_for_each_output_octet_ = 4;
    std::uint64_t output_octets_ = 0;
    std::atomic<bool> must_finish_ = false;
    std::atomic<bool> is_broken_ = false;
    std::atomic<bool> has_nothing_to_learn_ = false;
    std::atomic<std::size_t> failures_ = 0;
    std::atomic<Duration> harness_delay_{Duration{0}};
    std::future<void> thread_;
};

}  // namespace northmark::scenarios
