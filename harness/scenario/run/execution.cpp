#include "harness/scenario/run/execution.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "harness/scenario/run/dry_run.hpp"
#include "harness/scenario/run/listener.hpp"
#include "harness/scenario/run/run_faults.hpp"
#include "harness/scenario/run/supervisor.hpp"
#include "harness/support/interrupt.hpp"

namespace northmark::scenarios {
namespace {

using namespace std::chrono_literals;

/// A system that never falls silent is heard for this many settling times.
constexpr int most_settling_times = 10;
/// Without a timeout: how long a run may go on after its last deadline.
constexpr Duration default_overtime = 60s;

/// A time of day means the nearest one, and a duration counts from now.
CaptureTime nearest_time(TimeBound bound, CaptureTime now) {
    if (bound.kind == TimeBound::Kind::time_of_day) {
        return std::chrono::round<std::chrono::days>(now - bound.value) + bound.value;
    }
    return (bound.kind == TimeBound::Kind::absolute ? CaptureTime{} : now) + bound.value;
}

class Executor {
public:
    Executor(const Scenario& scenario, RunInput& input, Execution& result)
        : scenario_(scenario),
          input_(input),
          result_(result),
          evidence_(result.evidence),
          wiring_(scenario, result.evidence) {}

    void run() {
        input_.rewind();
        if (scenario_.timeout) {
            supervisor_.deadline = clock_.now() + *scenario_.timeout;
        }
        if (scenario_.system) {
            const ProcessOptions options = wiring_.process_options();
            result_.command = options.command;
            wiring_.attach_pipes(process_.emplace(options));
            supervisor_.system = &*process_;
        }
        try {
            if (await_readiness() && connect()) {
                exchange();
            }
        } catch (const Error& error) {
            result_.error = error.what();
        }
        stop_system();
    }

private:
    /// What the system has yet to do to be ready.
    [[nodiscard]] std::string missing_for_readiness() {
        const Readiness& ready = scenario_.system->ready;
        for (const ChannelIndex channel : ready.ports) {
            if (!wiring_.has_system_bound(channel)) {
                return "nothing is bound to the port of " + scenario_.channels[channel].name;
            }
        }
        const bool has_logged = ready.log.empty() || process_->has_written_awaited_text();
        return has_logged ? "" : fmt::format("it has not written '{}'", ready.log);
    }

    bool await_readiness() {
        if (!process_) {
            return true;
        }
        const Readiness& ready = scenario_.system->ready;
        Waited waited = supervisor_.wait_for([this] { return missing_for_readiness().empty(); },
                                             clock_.now() + ready.timeout);
        if (waited == Waited::done) {
            const CaptureTime end = clock_.now() + ready.delay;
            waited = supervisor_.wait_for([&] { return clock_.now() >= end; });
        }
        if (waited == Waited::timed_out) {
            const std::string missing = missing_for_readiness();
            result_.failure =
                "the system did not get ready in time" + (missing.empty() ? "" : ": " + missing);
        }
        return waited == Waited::done;
    }

    bool connect() {
        const auto is_tcp = [](const Channel& channel) {
            return channel.address.transport == Transport::tcp;
        };
        if (std::ranges::none_of(scenario_.channels, is_tcp)) {
            return true;
        }
        const Waited waited = supervisor_.wait_for_work([this](const std::stop_token& stop) {
            try {
                wiring_.connect(stop);
            } catch (const Error& error) {
                result_.failure = std::string("the system did not get ready: ") + error.what();
            }
        });
        note_timeout(waited, "a TCP connection was awaited");
        return waited == Waited::done && result_.failure.empty();
    }

    void exchange() {
        constexpr Duration head_start = 100ms;
        const CaptureTime now = clock_.now();
        evidence_.start =
            scenario_.start_at ? nearest_time(*scenario_.start_at, now) : now + head_start;
        if (evidence_.start < now) {
            throw Error("'start_at' had passed when the system was ready");
        }
        const CaptureTime least_end =
            evidence_.start + least_listening(scenario_, evidence_.input_end);
        if (!scenario_.timeout) {
            supervisor_.deadline = least_end + default_overtime;
        } else if (scenario_.start_at && least_end >= supervisor_.deadline) {
            throw Error("'start_at' is so late that the run would not end within 'timeout'");
        }
        supervisor_.longest_stall = Duration{0};
        input_.begin(evidence_.start, &clock_);
        listener_.emplace(scenario_, wiring_, evidence_);
        result_.has_started = true;

        const Waited waited = supervisor_.wait_for_work([this](const std::stop_token& stop) {
            sent_ = transmit(scenario_, input_, wiring_, clock_, stop, evidence_);
        });
        note_timeout(waited, "packets were still to be sent");
        if (waited == Waited::done) {
            listen_to_the_end(least_end);
        } else if (waited == Waited::system_ended && sent_.packets < evidence_.packets_to_send) {
            sent_.failure = "the system ended before its input did";
        }
        account_for_sending();
    }

    void listen_to_the_end(CaptureTime least_end) {
        const bool exits = scenario_.system && scenario_.system->exits;
        for (ChannelIndex index = 0; index < scenario_.channels.size(); ++index) {
            const Channel& channel = scenario_.channels[index];
            if (channel.medium == Medium::pipe || (exits && channel.is_byte_stream())) {
                wiring_[index].sender.reset();
            }
        }
        // Once output was evicted the scenario cannot pass, so a flood is not sat out.
        const auto is_flooded = [this] { return listener_->has_evicted_evidence(); };
        if (exits) {
            note_timeout(supervisor_.wait_for(is_flooded), "the system had yet to exit");
            return;
        }
        const Waited waited = supervisor_.wait_for([&] { return clock_.now() >= least_end; });
        note_timeout(waited, "a deadline was still to come");
        if (waited == Waited::done) {
            await_silence();
        }
    }

    /// Silence is counted in rounds and not by the clock, so it lasts longer on a loaded machine.
    void await_silence() {
        const std::int64_t needed = scenario_.settle / Supervisor::period;
        std::int64_t silent_rounds = 0;
        std::int64_t rounds = 0;
        std::uint64_t packets = listener_->packets();
        const Waited waited = supervisor_.wait_for([&] {
            const std::uint64_t before = std::exchange(packets, listener_->packets());
            silent_rounds = packets == before ? silent_rounds + 1 : 0;
            const bool has_settled = silent_rounds > needed && !listener_->awaits_first_output() &&
                                     !(process_ && process_->is_busy());
            return has_settled || listener_->has_evicted_evidence() ||
                   ++rounds > needed * most_settling_times;
        });
        if (silent_rounds <= needed && waited == Waited::timed_out) {
            result_.notes.emplace_back("'timeout' ended the listening before the system settled");
        } else if (silent_rounds <= needed && rounds > needed) {
            result_.notes.emplace_back("the system was still sending when the listening ended");
        }
    }

    void note_timeout(Waited waited, std::string_view pending) {
        if (waited == Waited::timed_out) {
            result_.failure = fmt::format("the run timed out while {}", pending);
        }
    }

    void account_for_sending() {
        evidence_.harness_delay = std::max(sent_.lateness, supervisor_.longest_stall);
        note_sending(scenario_, sent_, wiring_.drops_at_system(), result_);
        for (ChannelIndex index = 0; index < scenario_.channels.size(); ++index) {
            const auto& sender = wiring_[index].sender;
            if (sender && sender->was_refused() && listener_->packets() == 0) {
                sent_.failure = "nothing listened on " + scenario_.channels[index].name;
            }
        }
    }

    void stop_system() {
        std::optional<Duration> stopped_at = clock_.now() - evidence_.start;
        if (process_) {
            evidence_.system = process_->stop(scenario_.system->grace);
            result_.out = process_->out();
            result_.err = process_->err();
            stopped_at = evidence_.system->was_stopped ? stopped_at : std::nullopt;
        }
        note_system_fault(scenario_, sent_, result_);
        if (listener_) {
            listener_->finish(stopped_at);
        }
        if (process_ && result_.has_started) {
            result_.fail_with(wiring_.collect_output(*process_, evidence_));
        }
    }

    const Scenario& scenario_;
    RunInput& input_;
    Execution& result_;
    Evidence& evidence_;
    SystemReplayClock clock_;
    Wiring wiring_;
    std::optional<Process> process_;
    std::optional<Listener> listener_;
    Supervisor supervisor_{clock_};
    Transmission sent_;
};

}  // namespace

Execution execute(const Scenario& scenario, RunInput& input) {
    Execution result;
    try {
        result.evidence = dry_run(scenario, input);
        result.notes = input.notes();
        Executor(scenario, input, result).run();
    } catch (const std::exception& error) {
        result.error = error.what();
    }
    if (interrupted()) {
        result.error = "interrupted";
    }
    return result;
}

}  // namespace northmark::scenarios
