#pragma once

#include "harness/scenario/file/reader.hpp"

// Each function reads the value of one kind of expectation, whose channel, selection and window
// have been read already.
namespace northmark::scenarios {

struct ExpectationText {
    const YamlNode& node;
    const Reader& reader;
    Expectation& expectation;
};

// record_demands.cpp: about the output alone.
ExpectationKind read_conforms(const ExpectationText& text);
ExpectationKind read_count(const ExpectationText& text);
ExpectationKind read_rate(const ExpectationText& text);
ExpectationKind read_appears(const ExpectationText& text);
ExpectationKind read_never(const ExpectationText& text);
ExpectationKind read_order(const ExpectationText& text);
ExpectationKind read_values(const ExpectationText& text);
ExpectationKind read_period(const ExpectationText& text);
ExpectationKind read_alive(const ExpectationText& text);
ExpectationKind read_recovers(const ExpectationText& text);

// comparing_demands.cpp: about the output beside an input or a recording.
ExpectationKind read_latency(const ExpectationText& text);
ExpectationKind read_loss(const ExpectationText& text);
ExpectationKind read_carries(const ExpectationText& text);
ExpectationKind read_same_as(const ExpectationText& text);
ExpectationKind read_golden(const ExpectationText& text);
ExpectationKind read_decodes(const ExpectationText& text);

}  // namespace northmark::scenarios
