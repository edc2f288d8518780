#include "corpora/targets/invariants.hpp"
#include "corpora/targets/targets.hpp"
#include "harness/records/selection/expression.hpp"
#include "harness/support/error.hpp"

namespace northmark::fuzzing {

void fuzz_expressions(Bytes input) {
    const auto expression =
        unless_refused<Error>([&] { return Expression(as_text(input), built_in_definitions()); });
    if (!expression) {
        return;
    }
    for (const Record& record : sample_records()) {
        const bool matches = expression->matches(record);
        const double distance = expression->distance(record);
        require(matches ? distance == 0 : distance > 0, "only a match is at no distance");
        require(!matches || expression->may_match(record.edition().category()),
                "no category with a match is ruled out");
    }
}

}  // namespace northmark::fuzzing
