#pragma once

#include <csignal>
#include <filesystem>
#include <fstream>
#include <thread>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "harness/io/network/receiver.hpp"
#include "harness/support/testing/program.hpp"

namespace northmark {

class RunCommand : public ::testing::Test {
protected:
    static constexpr const char* pipes = "{in: {send: stdin}, out: {listen: stdout}}";
    static constexpr const char* sockets = "{in: {send: udp}, out: {listen: udp}}";
    static constexpr const char* socat =
        "socat -u UDP-RECV:${in.port},bind=127.0.0.1 UDP-SENDTO:127.0.0.1:${out.port}";

    void SetUp() override {
        if (!testing::is_installed("socat")) {
            GTEST_SKIP() << "socat is not installed";
        }
    }

    /// A scenario that sends some traffic in 0.1 s to a shell script.
    std::string scenario(const std::string& channels, const std::string& script,
                         const std::string& rest = "expect: {channel: out, same_as: in}",
                         const std::string& system = "") const {
        return folder.write("a.yaml",
                            fmt::format("channels: {}\nsystem: {{command: [sh, -c, '{}'], {}}}\n"
                                        "streams: {{generate: {{targets: 10, duration: 2s}}, to: "
                                        "in, speed: 20}}\nmax_lateness: 20s\n{}\n",
                                        channels, script, system, rest));
    }

    static void expect_outcome(const testing::Outcome& outcome, int status,
                               const std::vector<std::string>& parts = {}) {
        EXPECT_EQ(outcome.status, status) << outcome.out << outcome.err;
        for (const std::string& part : parts) {
            EXPECT_THAT(outcome.out + outcome.err, ::testing::HasSubstr(part));
        }
    }

    static void expect_run(std::vector<std::string> arguments, int status,
                           const std::vector<std::string>& parts = {}) {
        arguments.insert(arguments.begin(), "run");
        testing::Outcome outcome = testing::run_northmark(arguments);
        // On a loaded machine the harness may rightly refuse to give a verdict.
        if (status != 2 && outcome.out.find("the harness ran") != std::string::npos) {
            outcome = testing::run_northmark(arguments);
        }
        expect_outcome(outcome, status, parts);
    }

    /// A script writes its child's id to this file. Empty until it has.
    [[nodiscard]] std::string child_id() const {
        std::string id;
        std::getline(std::ifstream(folder.path("child")), id);
        return id;
    }

    [[nodiscard]] bool child_still_runs() const {
        std::string stat;
        std::getline(std::ifstream("/proc/" + child_id() + "/status"), stat, '\0');
        return !stat.empty() && stat.find("State:\tZ") == std::string::npos;
    }

    testing::TemporaryFolder folder;
};

}  // namespace northmark
