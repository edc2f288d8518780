#pragma once

#include <deque>

#include "harness/io/network/block_splitter.hpp"
#include "harness/scenario/model/run_facts.hpp"
#include "harness/scenario/run/wiring.hpp"

namespace northmark::scenarios {

/// What one system wrote, over all its starts.
struct SystemLog {
    std::vector<std::string> command;
    OutputTail out{std::size_t{1} << 20};
    OutputTail err{std::size_t{1} << 20};
};

/// The end of a process whose system was started again.
struct EarlierEnd {
    SystemIndex system;
    SystemEnd end;
};

/// The processes of a run. One thread starts them, acts on them and stops them.
class SystemGroup {
public:
    SystemGroup(const Scenario& scenario, Wiring& wiring, Journal& journal,
                const ReplayClock& clock)
        : scenario_(scenario), wiring_(wiring), journal_(journal), clock_(clock) {}

    /// Writes its files, and starts it. Throws `Error`.
    void start(SystemIndex index);
    void perform(const Action& action);

    /// What the system has yet to do to be ready. Empty when it is.
    [[nodiscard]] std::string missing_for_readiness(SystemIndex index) const;
    /// Whether one has ended that should run on, or a child of any has crashed.
    [[nodiscard]] bool has_unexpected_end() const;
    /// Whether there are systems that exit by themselves, and all of those have.
    [[nodiscard]] bool have_all_exited() const;
    [[nodiscard]] bool has_live_process() const;
    [[nodiscard]] bool is_busy() const;
    [[nodiscard]] bool has_paused_system() const;

    /// Stops them in reverse order.
    void stop_all();
    /// These two are whole after `stop_all`.
    [[nodiscard]] std::vector<SystemEnd> ends() const;
    [[nodiscard]] std::vector<SystemLog> logs() const;
    [[nodiscard]] const std::vector<EarlierEnd>& earlier_ends() const { return earlier_ends_; }

private:
    struct Member {
        SystemLog log;
        std::array<LiveBlockSplitter, 2> lines{LiveBlockSplitter(Framing::lines),
                                               LiveBlockSplitter(Framing::lines)};
        SystemEnd end;
        bool is_paused = false;
        std::optional<Process> process;  ///< Last, since its thread writes to the others.
    };

    [[nodiscard]] ProcessOptions options_for(SystemIndex index);
    void take_output(SystemIndex index, Member& member, int descriptor, std::string_view piece);
    void reap(SystemIndex index);

    const Scenario& scenario_;
    Wiring& wiring_;
    Journal& journal_;
    const ReplayClock& clock_;
    std::deque<Member> members_;
    std::vector<EarlierEnd> earlier_ends_;
};

}  // namespace northmark::scenarios
