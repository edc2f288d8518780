#include "corpora/targets/invariants.hpp"
#include "corpora/targets/targets.hpp"
#include "harness/scenario/file/scenario_file.hpp"
#include "harness/support/error.hpp"

namespace northmark::fuzzing {

void fuzz_scenarios(Bytes input) {
    const auto scenario = unless_refused<Error>([&] {
        return scenarios::parse_scenario(as_text(input), "fuzzed.yaml", {.opens_files = false});
    });
    require(!scenario || !scenario->expectations.empty(), "a scenario expects something");
}

}  // namespace northmark::fuzzing
