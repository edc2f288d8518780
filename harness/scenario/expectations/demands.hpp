#pragma once

#include "harness/scenario/file/reader.hpp"

// Each function reads the value of one kind of expectation, whose channel, selection and window
// have been read already.
namespace northmark::scenarios {

struct DemandText {
    const YamlNode& node;
    const Reader& reader;
    Expectation& expectation;
};

// record_demands.cpp: about the output alone.
Demand read_conforms(const DemandText& text);
Demand read_count(const DemandText& text);
Demand read_rate(const DemandText& text);
Demand read_appears(const DemandText& text);
Demand read_never(const DemandText& text);
Demand read_order(const DemandText& text);
Demand read_values(const DemandText& text);
Demand read_period(const DemandText& text);
Demand read_alive(const DemandText& text);
Demand read_recovers(const DemandText& text);

// comparing_demands.cpp: about the output beside an input or a recording.
Demand read_latency(const DemandText& text);
Demand read_loss(const DemandText& text);
Demand read_carries(const DemandText& text);
Demand read_same_as(const DemandText& text);
Demand read_golden(const DemandText& text);
Demand read_decodes(const DemandText& text);

}  // namespace northmark::scenarios
