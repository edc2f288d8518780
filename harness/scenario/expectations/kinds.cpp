#include "harness/scenario/expectations/kind.hpp"

namespace northmark::scenarios {

ExpectationKind conforms_kind();
ExpectationKind count_kind();
ExpectationKind rate_kind();
ExpectationKind appears_kind();
ExpectationKind never_kind();
ExpectationKind order_kind();
ExpectationKind values_kind();
ExpectationKind period_kind();
ExpectationKind latency_kind();
ExpectationKind loss_kind();
ExpectationKind carries_kind();
ExpectationKind same_as_kind();
ExpectationKind golden_kind();
ExpectationKind decodes_kind();
ExpectationKind performance_kind();
ExpectationKind alive_kind();
ExpectationKind recovers_kind();
ExpectationKind exit_status_kind();
ExpectationKind peak_memory_kind();

const std::vector<ExpectationKind>& expectation_kinds() {
    static const std::vector<ExpectationKind> kinds{
        conforms_kind(), count_kind(),    rate_kind(),        appears_kind(),    never_kind(),
        order_kind(),    values_kind(),   period_kind(),      latency_kind(),    loss_kind(),
        carries_kind(),  same_as_kind(),  golden_kind(),      decodes_kind(),    performance_kind(),
        alive_kind(),    recovers_kind(), exit_status_kind(), peak_memory_kind()};
    return kinds;
}

}  // namespace northmark::scenarios
