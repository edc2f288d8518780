#include "harness/scenario/run/run_faults.hpp"

#include <csignal>

#include <gmock/gmock.h>

#include "harness/scenario/file/scenario_file.hpp"

namespace northmark::scenarios {
namespace {

using namespace std::chrono_literals;

Scenario scenario_that_expects(const std::string& expectation) {
    return parse_scenario("{channels: {}, system: {command: [x]}, expect: {" + expectation + "}}",
                          "a.yaml");
}

TEST(RunFaults, GoesToTheHarnessForLatenessAndItsBursts) {
    struct Case {
        Transmission sent;
        std::uint64_t drops;
        std::string error;
        std::string note;
    };
    for (const Case& one : std::vector<Case>{
             {{.lateness = 250ms, .longest_burst = 500}, 0, "", ""},
             {{.lateness = 251ms}, 0, "ran 251 ms late", ""},
             {{.lateness = 9ms, .longest_burst = 500}, 40, "burst of 500 packets", ""},
             {{.lateness = 9ms, .longest_burst = 5}, 40, "", "did not read 40 datagrams"},
             {{.held_back = 3s}, 0, "", "held its input back by 3 s"},
         }) {
        Execution execution;
        note_sending(scenario_that_expects("alive: true"), one.sent, one.drops, execution);
        EXPECT_EQ(execution.error.empty(), one.error.empty()) << execution.error;
        EXPECT_THAT(execution.error, ::testing::HasSubstr(one.error));
        ASSERT_EQ(execution.notes.empty(), one.note.empty());
        EXPECT_THAT(one.note.empty() ? "" : execution.notes[0], ::testing::HasSubstr(one.note));
    }
}

TEST(RunFaults, GoesToASystemThatEndsUnaskedOrBeforeItsInput) {
    struct Case {
        std::string expectation;
        ProcessEnd end;
        std::string unsent;
        std::string failure;
    };
    for (const Case& one : std::vector<Case>{
             {"alive: true", {.signal = SIGTERM, .was_stopped = true}, "", ""},
             {"alive: true", {.signal = SIGABRT, .was_stopped = true}, "", "when it was stopped"},
             {"alive: true",
              {.signal = SIGTERM, .was_stopped = true, .child_crash = SIGSEGV},
              "",
              "a child process"},
             {"alive: true", {.exit_status = 0}, "", "during the run"},
             {"exit_status: 0", {.exit_status = 0}, "", ""},
             {"exit_status: 0", {.exit_status = 0}, "input is left", "input is left"},
             {"exit_status: 3", {.exit_status = 3}, "input is left", ""},
             {"exit_status: 3", {.signal = SIGSEGV}, "", "SIGSEGV"},
         }) {
        Execution execution{.facts = {.systems = {{one.end}}}, .has_started = true};
        note_system_fault(scenario_that_expects(one.expectation), {.failure = one.unsent},
                          execution);
        EXPECT_EQ(execution.failure.empty(), one.failure.empty()) << execution.failure;
        EXPECT_THAT(execution.failure, ::testing::HasSubstr(one.failure));
    }
}

}  // namespace
}  // namespace northmark::scenarios
