#pragma once

#include "harness/scenario/expectations/context.hpp"

// One function for each kind of expectation.
namespace northmark::scenarios {

// counting.cpp
Outcome evaluate(const Count& count, const ExpectationContext& context);
Outcome evaluate(const Rate& rate, const ExpectationContext& context);
Outcome evaluate(const Appears& appears, const ExpectationContext& context);
Outcome evaluate(const Never& never, const ExpectationContext& context);

// sequence.cpp
Outcome evaluate(const InOrder& order, const ExpectationContext& context);
Outcome evaluate(const Ascending& ascending, const ExpectationContext& context);
Outcome evaluate(const Period& period, const ExpectationContext& context);

// content.cpp
Outcome evaluate(const Conforms& conforms, const ExpectationContext& context);
Outcome evaluate(const Values& values, const ExpectationContext& context);
Outcome evaluate(const Decodes& decodes, const ExpectationContext& context);

// transit.cpp
Outcome evaluate(const Latency& latency, const ExpectationContext& context);
Outcome evaluate(const Loss& loss, const ExpectationContext& context);
Outcome evaluate(const Carries& carries, const ExpectationContext& context);

// equality.cpp
Outcome evaluate(const SameAs& same, const ExpectationContext& context);
Outcome evaluate(const Golden& golden, const ExpectationContext& context);

// health.cpp
Outcome evaluate(const Alive& alive, const ExpectationContext& context);
Outcome evaluate(const Recovers& recovers, const ExpectationContext& context);
Outcome evaluate(const ExitsWith& exits, const ExpectationContext& context);
Outcome evaluate(const PeakMemory& memory, const ExpectationContext& context);

}  // namespace northmark::scenarios
