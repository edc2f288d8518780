#pragma once

#include <functional>

#include "harness/scenario/model/channel.hpp"
#include "harness/scenario/model/observed.hpp"
#include "harness/scenario/model/timed_packet.hpp"
#include "harness/support/yaml/node.hpp"

namespace northmark::scenarios {

class Evaluation;

/// The input that an expectation compares the output with.
struct Origin {
    std::vector<ChannelIndex> channels;
    Filter filter;
    /// The same fields on each side. Without any, records pair when their octets are equal.
    std::vector<FieldName> input_key;
    std::vector<FieldName> output_key;
    /// Further fields that some input must have.
    std::vector<FieldName> needed_fields;
    YamlPlace place;
};

/// What all kinds have in common, and what a run must know of each.
struct Expectation {
    std::string_view kind;  ///< Its key in the file.
    std::string description;
    YamlPlace place;
    std::optional<ChannelIndex> channel;  ///< Absent for what is about processes alone.
    std::optional<SystemIndex> system;    ///< Absent for all of them.
    Filter filter;
    Window window;
    std::optional<Origin> origin;

    bool needs_output = true;  ///< It cannot hold unless something arrives on its channel.
    /// It says something of all records, so one that was not seen could break it.
    bool claims_all = false;
    bool allows_loss = false;
    Duration deadline{0};     ///< The harness must listen at least up to this time,
    Duration after_input{0};  ///< and this long after the streams have ended.

    /// Gives its state machine, new for each run.
    std::function<std::unique_ptr<Evaluation>()> start;
};

}  // namespace northmark::scenarios
