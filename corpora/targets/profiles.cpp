#include "corpora/targets/invariants.hpp"
#include "corpora/targets/targets.hpp"
#include "harness/check/profile/profile_checker.hpp"
#include "harness/support/error.hpp"

namespace northmark::fuzzing {

void fuzz_profiles(Bytes input) {
    const auto profile = unless_refused<Error>(
        [&] { return parse_profile(as_text(input), "fuzzed.yaml", built_in_definitions()); });
    if (!profile) {
        return;
    }
    ProfileChecker checker(*profile);
    std::vector<ProfileFault> faults;
    for (const Record& record : sample_records()) {
        checker.check(record, faults);
        require(checker.has_conditional_waivers() || checker.waiver_conditions_met(record) == 0,
                "only a waiver's condition can be met");
    }
    require(checker.has_constraints() || faults.empty(),
            "a profile without constraints finds nothing");
    for (const ProfileFault& fault : faults) {
        require(!explain(fault, *profile).message().empty(), "a fault can be explained");
    }
}

}  // namespace northmark::fuzzing
