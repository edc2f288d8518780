#include "corpora/targets/invariants.hpp"
#include "corpora/targets/targets.hpp"
#include "harness/check/check.hpp"
#include "harness/support/error.hpp"
#include "reports/formats/json.hpp"

namespace northmark::fuzzing {

void fuzz_captures(Bytes input) {
    InputOptions options{.catalog = &built_in_definitions()};
    // Named ports take another path than flows that are checked by their content.
    if (input.size() % 2 == 1) {
        options.ports = {8600};
    }
    const auto report = unless_refused<Error>([&] {
        const auto recording = open_recording_bytes(input, options);
        return check_recording(*recording, {.options = options}, *options.catalog, {});
    });
    if (report) {
        const std::string json = to_json(*report);
        require(to_json(report_from_json(json)) == json, "the report reads back as it was");
    }
}

}  // namespace northmark::fuzzing
