#include <fmt/core.h>
#include <sys/resource.h>

#include "harness/scenario/file/scenario_file.hpp"
#include "harness/scenario/suite/result.hpp"
#include "reports/formats/text.hpp"
#include "reports/model/verdict.hpp"

namespace northmark::scenarios {
namespace {

/// 2,000 CAT010 records a second for `duration`, sent through `cat` as fast as they are evaluated.
int run_long_scenario(const std::string& duration) {
    const Scenario scenario = parse_scenario(R"(
channels: {in: {send: stdin}, out: {listen: stdout}}
system: {command: [cat]}
streams: {generate: {targets: 2000, duration: "${duration}"}, to: in, speed: max}
expect:
  - {channel: out, conforms: true}
  - {channel: out, count: {min: 1}}
  - {channel: out, loss: {from: in}}
  - {channel: out, latency: {from: in, p99: 10s}}
  - {channel: out, same_as: in}
)",
                                             "long.yaml", {.variables = {{"duration", duration}}});
    const auto began = std::chrono::steady_clock::now();
    ScenarioResult result = result_of(scenario, execute(scenario, *open_streams(scenario)));
    const Seconds taken = std::chrono::steady_clock::now() - began;
    result.duration = std::chrono::duration_cast<Duration>(taken);
    fmt::print("{}", to_text(result));
    if (outcome_of(result) != TestOutcome::pass) {
        return 1;
    }
    rusage usage{};
    ::getrusage(RUSAGE_SELF, &usage);
    const auto records = static_cast<double>(result.expectations.front().check->records);
    fmt::print("{:.0f} records in {:.1f} s: {:.0f} a second, in {:.0f} MB\n", records,
               taken.count(), records / taken.count(),
               static_cast<double>(usage.ru_maxrss) * 1024 / 1e6);
    return 0;
}

}  // namespace

}  // namespace northmark::scenarios

int main(int count, char** arguments) {
    return northmark::scenarios::run_long_scenario(count > 1 ? arguments[1] : "8h");
}
