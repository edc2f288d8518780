#include "harness/scenario/systems/process.hpp"

#include <atomic>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <future>
#include <thread>

#include <gmock/gmock.h>
#include <sys/resource.h>

#include "harness/support/error.hpp"
#include "harness/support/testing/files.hpp"

namespace northmark {
namespace {

using namespace std::chrono_literals;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

ProcessOptions shell(const std::string& script) {
    return {.command = {"sh", "-c", script}, .awaited_text = "ready"};
}

void await_ready(const Process& process) {
    while (!process.has_written_awaited_text()) {
        std::this_thread::sleep_for(2ms);
    }
}

void await_end_of_group(const Process& process) {
    while (process.has_live_group()) {
        std::this_thread::yield();
    }
}

bool is_running(const std::string& id) {
    std::string stat;
    std::getline(std::ifstream("/proc/" + id + "/stat"), stat);
    return !stat.empty() && stat.find(") Z") == std::string::npos;
}

TEST(Process, GivesStatusAndBothStreams) {
    Process process(shell("echo out; echo err >&2; exit 3"));
    const ProcessEnd end = process.wait();
    EXPECT_EQ(describe(end), "exited with status 3");
    EXPECT_FALSE(end.was_stopped);
    EXPECT_EQ(process.out().text(), "out\n");
    EXPECT_EQ(process.err().text(), "err\n");
    EXPECT_FALSE(process.has_written_awaited_text());
}

TEST(Process, NamesTheSignalThatEndedIt) {
    EXPECT_EQ(describe(Process(shell("kill -USR1 $$")).wait()), "was ended by signal 10 (SIGUSR1)");
}

TEST(Process, RefusesAProgramThatCannotStart) {
    EXPECT_THAT([] { Process({.command = {"./absent"}, .folder = "/"}); },
                ThrowsMessage<Error>(HasSubstr("'./absent' in the folder /: No such file")));
}

TEST(Process, RunsInItsFolderWithItsEnvironment) {
    const testing::TemporaryFolder folder;
    folder.write("file", "content ");
    ProcessOptions options = shell("cat file; echo $HOME");
    options.folder = folder.path();
    options.environment = {{"HOME", "elsewhere"}};
    Process process(options);
    process.wait();
    EXPECT_EQ(process.out().text(), "content elsewhere\n");
}

TEST(Process, StopsAGroupThatIgnoresTheRequest) {
    Process process(shell("trap '' TERM; sleep 100 & echo $!; echo ready >&2; wait"));
    await_ready(process);
    const ProcessEnd end = process.stop(20ms);
    EXPECT_TRUE(end.was_stopped);
    EXPECT_EQ(end.signal, SIGKILL);
    EXPECT_FALSE(is_running(process.out().last_lines(1).at(0)));
}

TEST(Process, EndsWhatAnExitedProgramLeftBehind) {
    Process process(shell("sleep 100 & echo $!"));
    EXPECT_EQ(process.wait().exit_status, 0);
    EXPECT_FALSE(is_running(process.out().last_lines(1).at(0)));
}

TEST(Process, IsKnownToHaveEndedWhileItsOutputIsStillBeingTaken) {
    std::promise<void> may_go_on;
    ProcessOptions options = shell("echo text; read line; exit 1");
    options.pipe_stdin = true;
    std::atomic<bool> is_held = false;
    options.on_output = [&, released = may_go_on.get_future().share()](int, std::string_view) {
        is_held = true;
        is_held.notify_all();
        released.wait();
    };
    Process process(options);
    is_held.wait(false);
    EXPECT_FALSE(process.has_ended());
    process.take_stdin().close();
    await_end_of_group(process);
    EXPECT_TRUE(process.has_ended());
    may_go_on.set_value();
    EXPECT_FALSE(process.stop().was_stopped);
}

TEST(Process, HasALiveGroupWhileEachProcessStartsAnotherAndExits) {
    const testing::TemporaryFolder folder;
    ProcessOptions options =
        shell("f() { if [ $1 = 0 ]; then : >last; else f $(($1 - 1)) & fi; }; f 200");
    options.folder = folder.path();
    const Process process(options);
    await_end_of_group(process);
    EXPECT_TRUE(std::filesystem::exists(folder.path("last")));
}

TEST(Process, KeepsOnlyTheEndOfAFloodButMissesNoAwaitedText) {
    ProcessOptions options = shell("echo ready; head -c 3000000 /dev/zero; printf end");
    options.kept_stdout_octets = 3;
    Process process(options);
    process.wait();
    EXPECT_EQ(process.out().text(), "end");
    EXPECT_EQ(process.out().evicted(), 3'000'006U);
    EXPECT_TRUE(process.has_written_awaited_text());
}

TEST(Process, MeasuresItsOwnMemoryAndNotOurs) {
    const std::string ours(std::size_t{24} << 20, 'x');
    Process small(shell("echo ready; exec sleep 100"));
    await_ready(small);
    EXPECT_LT(small.stop().peak_memory_bytes, ours.size() / 2);
}

TEST(Process, MeasuresThePeakOfAProgramThatHasEnded) {
    // Up to our own size, which a sanitizer raises, a short peak shows only if a sample meets it.
    rusage ours{};
    ::getrusage(RUSAGE_SELF, &ours);
    const std::uint64_t size = (static_cast<std::uint64_t>(ours.ru_maxrss) << 10U) + (8U << 20U);
    Process large({.command = {"dd", "if=/dev/zero", "of=/dev/null", "bs=" + std::to_string(size),
                               "count=1"}});
    EXPECT_GE(large.wait().peak_memory_bytes, size);
}

TEST(OutputTail, GivesTheLastLinesThatHoldText) {
    OutputTail tail(1000);
    tail.add("one\ntwo\r\n\nthr");
    tail.add("ee\n");
    EXPECT_THAT(tail.last_lines(2), ElementsAre("two", "three"));
    EXPECT_THAT(tail.last_lines(9), ElementsAre("one", "two", "three"));
}

}  // namespace
}  // namespace northmark
