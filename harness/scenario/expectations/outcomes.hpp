#pragma once

#include "harness/scenario/expectations/context.hpp"

// One function for each kind of expectation.
namespace northmark::scenarios {

// counting.cpp
Ruling rule_on(const Count& count, const Hearing& hearing);
Ruling rule_on(const Rate& rate, const Hearing& hearing);
Ruling rule_on(const Appears& appears, const Hearing& hearing);
Ruling rule_on(const Never& never, const Hearing& hearing);

// sequence.cpp
Ruling rule_on(const InOrder& order, const Hearing& hearing);
Ruling rule_on(const Ascending& ascending, const Hearing& hearing);
Ruling rule_on(const Period& period, const Hearing& hearing);

// content.cpp
Ruling rule_on(const Conforms& conforms, const Hearing& hearing);
Ruling rule_on(const Values& values, const Hearing& hearing);
Ruling rule_on(const Decodes& decodes, const Hearing& hearing);

// transit.cpp
Ruling rule_on(const Latency& latency, const Hearing& hearing);
Ruling rule_on(const Loss& loss, const Hearing& hearing);
Ruling rule_on(const Carries& carries, const Hearing& hearing);

// equality.cpp
Ruling rule_on(const SameAs& same, const Hearing& hearing);
Ruling rule_on(const Golden& golden, const Hearing& hearing);

// health.cpp
Ruling rule_on(const Alive& alive, const Hearing& hearing);
Ruling rule_on(const Recovers& recovers, const Hearing& hearing);
Ruling rule_on(const ExitsWith& exits, const Hearing& hearing);
Ruling rule_on(const PeakMemory& memory, const Hearing& hearing);

}  // namespace northmark::scenarios
