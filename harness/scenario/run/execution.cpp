#include "harness/scenario/run/execution.hpp"

#include <fmt/core.h>

#include "harness/scenario/run/input_account.hpp"
#include "harness/scenario/run/listener.hpp"
#include "harness/scenario/run/live_evaluation.hpp"
#include "harness/scenario/run/run_faults.hpp"
#include "harness/scenario/run/supervisor.hpp"
#include "harness/support/error.hpp"
#include "harness/support/interrupt.hpp"
#include "harness/support/scratch_folder.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

using namespace std::chrono_literals;

/// A system that never falls silent is listened to for this many settling times.
constexpr int most_settling_times = 10;
/// Without a timeout: how long a run may go on after its last deadline and its last packet.
constexpr Duration default_overtime = 60s;

class Executor {
public:
    Executor(const Scenario& scenario, RunInput& input, const RunOptions& options,
             Execution& result)
        : scenario_(scenario),
          input_(input),
          options_(options),
          result_(result),
          plan_(dry_run(scenario, input, scratch_.path())),
          journal_(scenario.channels.size(), clock_),
          wiring_(scenario, scratch_.path(), journal_) {
        result.notes = input.notes();
        if (!options.artefacts.empty()) {
            artefacts_.emplace(scenario, options.artefacts);
        }
        result.sent = options.keeps_input ? std::make_unique<PacketSpool>() : nullptr;
    }

    void run() {
        input_.rewind();
        if (scenario_.timeout) {
            supervisor_.deadline = clock_.now() + *scenario_.timeout;
        }
        supervisor_.has_system_ended = [this] {
            return systems_.has_unexpected_end() || systems_.have_all_exited();
        };
        unless_error([this] {
            if (start_systems() && connect()) {
                exchange();
            }
        });
        stop_systems();
        unless_error([this] { conclude(); });
        if (artefacts_) {
            std::ranges::copy(
                artefacts_->finish(result_.facts.start, result_.logs, scratch_.path()),
                std::back_inserter(result_.notes));
        }
    }

private:
    /// The first error is the one that is reported.
    void unless_error(const std::function<void()>& step) {
        try {
            step();
        } catch (const Error& error) {
            result_.error = result_.error.empty() ? error.what() : result_.error;
        }
    }

    bool start_systems() {
        for (SystemIndex index = 0; index < scenario_.systems.size(); ++index) {
            systems_.start(index);
            const SystemUnderTest& system = scenario_.systems[index];
            Waited waited =
                supervisor_.wait_for([&] { return systems_.missing_for_readiness(index).empty(); },
                                     clock_.now() + system.ready.timeout);
            if (waited == Waited::done) {
                const CaptureTime end = clock_.now() + system.ready.delay;
                waited = supervisor_.wait_for([&] { return clock_.now() >= end; });
            }
            if (waited == Waited::timed_out) {
                const std::string missing = systems_.missing_for_readiness(index);
                result_.failure = system.title() + " did not get ready in time" +
                                  (missing.empty() ? "" : ": " + missing);
            }
            if (waited != Waited::done) {
                return false;
            }
        }
        return true;
    }

    bool connect() {
        if (std::ranges::none_of(scenario_.channels, &Channel::is_tcp)) {
            return true;
        }
        const Waited waited = supervisor_.wait_for_work([this](const std::stop_token& stop) {
            try {
                wiring_.connect(stop);
            } catch (const Error& error) {
                result_.failure = std::string("the system did not get ready: ") + error.what();
            }
        });
        go_on_after(waited, "a TCP connection was awaited");
        return waited == Waited::done && result_.failure.empty();
    }

    /// A time of day means the nearest one, and a duration counts from now.
    [[nodiscard]] CaptureTime choose_start() const {
        constexpr Duration head_start = 100ms;
        const CaptureTime now = clock_.now();
        if (!scenario_.start_at) {
            return now + head_start;
        }
        const auto [kind, value] = *scenario_.start_at;
        const CaptureTime start =
            kind == TimeBound::Kind::after_start
                ? now + value
                : (kind == TimeBound::Kind::absolute ? CaptureTime{value}
                                                     : on_nearest_day(CaptureTime{value}, now)) -
                      clock_.wall_clock_step();
        if (start < now) {
            throw Error("'start_at' had passed when the system was ready");
        }
        if (scenario_.timeout &&
            start + least_listening(scenario_, plan_.input_end) >= supervisor_.deadline) {
            throw Error("'start_at' is so late that the run would not end within 'timeout'");
        }
        return start;
    }

    [[nodiscard]] CaptureTime least_end() const {
        return result_.facts.start +
               least_listening(scenario_, std::max(plan_.input_end, progress_.last_due.load()));
    }

    void exchange() {
        const CaptureTime start = result_.facts.start = choose_start();
        input_.begin(start, &clock_);
        evaluation_.emplace(
            LiveEvaluation::Parts{scenario_, options_, plan_, progress_, journal_, clock_,
                                  artefacts_ ? &*artefacts_ : nullptr, result_.sent.get()},
            start);
        listener_.emplace(scenario_, wiring_, journal_, clock_);
        result_.has_started = true;
        supervisor_.longest_stall = Duration{0};
        supervisor_.on_round = [this] { attend(); };
        supervisor_.must_stop = [this] {
            // Once all is sent and decided, a flood of output is not waited out.
            const bool is_flooded = progress_.is_read &&
                                    journal_.received_octets() > scenario_.kept_bytes &&
                                    evaluation_->has_nothing_to_learn();
            return evaluation_->is_broken() || is_flooded ||
                   (options_.fails_fast && evaluation_->has_failure());
        };
        const Waited waited = supervisor_.wait_for_work([&](const std::stop_token& stop) {
            sent_ = transmit(scenario_, input_, wiring_, journal_, clock_, start, progress_, stop);
        });
        const bool has_all_left =
            sent_.is_complete || (waited == Waited::system_ended && has_only_files_as_input());
        if (!has_all_left && waited == Waited::system_ended) {
            sent_.failure = "the system ended before its input did";
        }
        if (go_on_after(waited, "packets were still to be sent") && has_all_left &&
            sent_.error.empty() && await_reading()) {
            listen_to_the_end();
            close_connections();
        }
        account_for_input();
    }

    [[nodiscard]] bool has_only_files_as_input() const {
        return std::ranges::all_of(scenario_.channels, [](const Channel& channel) {
            return channel.direction == Direction::listen || channel.medium == Medium::file;
        });
    }

    [[nodiscard]] Duration longest_stall() const {
        return std::max(supervisor_.longest_stall, journal_.longest_output_wait());
    }

    /// What has to be done all through the run.
    void attend() {
        const CaptureTime now = clock_.now();
        for (; next_action_ < scenario_.actions.size() &&
               result_.facts.start + scenario_.actions[next_action_].at <= now;
             ++next_action_) {
            perform(scenario_.actions[next_action_]);
        }
        if (now >= next_sample_) {
            account_.sample();
            next_sample_ = now + 250ms;
        }
        if (!scenario_.timeout) {
            supervisor_.deadline =
                std::max(least_end(), progress_.last_departure.load()) + default_overtime;
        }
        evaluation_->note_harness_delay(longest_stall());
    }

    void perform(const Action& action) {
        if (action.kind == Action::Kind::kill || action.kind == Action::Kind::stop) {
            account_.sample();
            listener_->note_stop();
        }
        if (action.kind != Action::Kind::disconnect) {
            systems_.perform(action);
        } else if (const auto& sender = wiring_[action.target].sender) {
            sender->disconnect();
        } else {
            listener_->disconnect(action.target);
        }
    }

    /// Notes a timeout. Returns whether there is more to wait for.
    bool go_on_after(Waited waited, std::string_view pending) {
        if (waited == Waited::timed_out) {
            result_.fail_with("the run timed out", fmt::format(" while {}", pending));
        }
        is_cut_short_ = is_cut_short_ || waited == Waited::timed_out || waited == Waited::stopped;
        return !is_cut_short_ && !systems_.has_unexpected_end();
    }

    /// Waits until the systems have taken their input from the kernel, and then ends it.
    bool await_reading() {
        supervisor_.has_system_ended = [this] { return systems_.has_unexpected_end(); };
        const Waited waited = supervisor_.wait_for([this] {
            return (systems_.has_paused_system() && next_action_ == scenario_.actions.size()) ||
                   account_.waiting_input().empty();
        });
        if (waited != Waited::done) {
            return go_on_after(waited, "the system had not read " + account_.waiting_input());
        }
        sent_.failure = account_.lost_input(!has_exiting_system());
        for (ChannelIndex index = 0; index < scenario_.channels.size(); ++index) {
            const Channel& channel = scenario_.channels[index];
            if (auto& sender = wiring_[index].sender; channel.medium == Medium::pipe) {
                sender.reset();
            } else if (sender && has_exiting_system()) {
                sender->link().end_input();
            }
        }
        return true;
    }

    [[nodiscard]] bool has_exiting_system() const {
        return std::ranges::any_of(scenario_.systems, &SystemUnderTest::exits);
    }

    void listen_to_the_end() {
        const bool exits = has_exiting_system();
        const Waited waited = supervisor_.wait_for([&] {
            return exits ? systems_.have_all_exited() || !systems_.has_live_process()
                         : clock_.now() >= least_end() && next_action_ == scenario_.actions.size();
        });
        // After an exit, a child or another system may still have output to write.
        if (go_on_after(waited,
                        exits ? "the system had yet to exit" : "a deadline was still to come")) {
            await_silence();
        }
    }

    [[nodiscard]] std::uint64_t received_packets() const {
        std::uint64_t packets = 0;
        for (ChannelIndex index = 0; index < scenario_.channels.size(); ++index) {
            const Channel& channel = scenario_.channels[index];
            packets += channel.direction == Direction::listen && channel.medium != Medium::log
                           ? journal_.packets_on(index)
                           : 0;
        }
        return packets;
    }

    [[nodiscard]] bool awaits_first_output() const {
        return std::ranges::any_of(scenario_.expectations, [this](const Expectation& expectation) {
            return expectation.needs_output &&
                   scenario_.channels[*expectation.channel].medium != Medium::file &&
                   journal_.packets_on(*expectation.channel) == 0;
        });
    }

    /// Silence is counted in rounds and not by the clock, so it lasts longer on a loaded machine.
    void await_silence() {
        const std::int64_t needed = scenario_.settle / Supervisor::period;
        std::int64_t silent_rounds = 0;
        std::int64_t rounds = 0;
        std::uint64_t packets = received_packets();
        const Waited waited = supervisor_.wait_for([&] {
            const std::uint64_t before = std::exchange(packets, received_packets());
            silent_rounds = packets == before ? silent_rounds + 1 : 0;
            const bool has_settled =
                silent_rounds > needed && !awaits_first_output() && !systems_.is_busy();
            return has_settled || ++rounds > needed * most_settling_times ||
                   (has_exiting_system() && !systems_.has_live_process());
        });
        if (waited == Waited::done && silent_rounds <= needed &&
            rounds > needed * most_settling_times) {
            result_.notes.emplace_back("the system was still sending when the listening ended");
        }
        go_on_after(waited, "the system had yet to settle");
    }

    /// Of a system that runs elsewhere, only a clean close shows that it has read all its input.
    void close_connections() {
        for (ChannelIndex index = 0; index < scenario_.channels.size() && scenario_.systems.empty();
             ++index) {
            const Channel& channel = scenario_.channels[index];
            const auto& sender = wiring_[index].sender;
            if (!sender || !channel.is_tcp() || channel.reconnects || sender->link().is_broken()) {
                continue;
            }
            if (const std::error_code error = sender->link().finish({}); error && !interrupted()) {
                result_.fail_with("the system did not take all the input on " + channel.name,
                                  ": " + error.message());
            }
        }
    }

    void account_for_input() {
        account_.sample();
        result_.facts.has_unread_input = !account_.waiting_input().empty();
        if (sent_.failure.empty()) {
            sent_.failure =
                account_.lost_input(!has_exiting_system() && !systems_.has_unexpected_end());
        }
        for (ChannelIndex index = 0; index < scenario_.channels.size(); ++index) {
            if (const auto& sender = wiring_[index].sender; sender && sender->closes() > 0) {
                note_closes(scenario_.channels[index], *sender, sent_, result_);
            }
        }
        result_.facts.harness_delay = std::max(sent_.lateness, longest_stall());
        result_.facts.dropped_at_system = account_.drops();
        note_sending(scenario_, sent_, account_.drops(), result_);
    }

    void stop_systems() {
        if (listener_ && systems_.has_live_process()) {
            listener_->note_stop();
        }
        systems_.stop_all();
        result_.facts.systems = systems_.ends();
        result_.earlier_ends = systems_.earlier_ends();
        result_.logs = systems_.logs();
        note_system_fault(scenario_, sent_, result_);
    }

    void conclude() {
        if (!result_.has_started) {
            return;
        }
        unless_error(
            [this] { std::ranges::copy(listener_->finish(), std::back_inserter(result_.notes)); });
        evaluation_->finish();
        if (journal_.has_overflowed()) {
            throw Error("a system wrote more than 32 MiB of text before the streams began");
        }
        const bool is_whole = !is_cut_short_ && result_.error.empty() && !interrupted();
        if (is_whole) {
            result_.fail_with(evaluation_->take_files(scratch_.path()));
        }
        Evaluator& evaluator = evaluation_->evaluator();
        result_.facts.input_end = evaluator.facts().input_end;
        evaluator.facts() = result_.facts;
        result_.evaluated = is_whole ? evaluator.finish() : evaluator.finish_early();
        if (!plan_.is_whole) {
            std::ranges::copy(input_.notes(), std::back_inserter(result_.notes));
        }
        conclude_run(scenario_, options_, is_whole, evaluator, result_);
    }

    const Scenario& scenario_;
    RunInput& input_;
    const RunOptions& options_;
    Execution& result_;
    SystemReplayClock clock_;
    ScratchFolder scratch_;
    InputPlan plan_;
    Journal journal_;
    Wiring wiring_;
    InputAccount account_{scenario_, wiring_};
    InputProgress progress_;
    std::optional<Artefacts> artefacts_;
    std::optional<LiveEvaluation> evaluation_;
    SystemGroup systems_{scenario_, wiring_, journal_, clock_};
    std::optional<Listener> listener_;
    Supervisor supervisor_{clock_};
    Transmission sent_;
    std::size_t next_action_ = 0;
    CaptureTime next_sample_;
    bool is_cut_short_ = false;  ///< By the timeout, or on our own decision.
};

}  // namespace

Execution execute(const Scenario& scenario, RunInput& input, const RunOptions& options) {
    Execution result;
    try {
        Executor(scenario, input, options, result).run();
    } catch (const std::exception& error) {
        result.error = error.what();
    }
    if (interrupted()) {
        result.error = "interrupted";
    }
    return result;
}

}  // namespace northmark::scenarios
