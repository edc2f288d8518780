#include "harness/scenario/expectations/pairing.hpp"

#include <algorithm>

#include "harness/scenario/expectations/field_values.hpp"

namespace northmark::scenarios {
namespace {

struct KeyedRecord {
    std::size_t key = 0;  ///< A hash: a million keys collide once in thirty million runs.
    TimedRecord seen;
};

using KeyedRun = std::span<const KeyedRecord>;

std::optional<std::string> identity_of(const std::vector<FieldPath>& key, const Record& record) {
    if (!key.empty()) {
        return key_of(key, record);
    }
    return northmark::to_string(record.edition().category()) + to_hex(record.octets());
}

/// By key, and within a key by time.
std::vector<KeyedRecord> keyed_records(const ExpectationContext& context, ChannelIndex channel,
                                       const Selection& selection,
                                       const std::vector<FieldPath>& key) {
    std::vector<KeyedRecord> records;
    context.each_record(channel, selection, {}, [&](const TimedRecord& seen, const Record& record) {
        if (const auto identity = identity_of(key, record)) {
            records.push_back({std::hash<std::string>{}(*identity), seen});
        }
    });
    std::ranges::stable_sort(records, {}, &KeyedRecord::key);
    return records;
}

/// Sending is timed by the harness and arriving by the kernel, whose clocks differ a little.
bool may_follow(const TimedRecord& input, const TimedRecord& output) {
    return output.time + std::chrono::microseconds{100} >= input.time;
}

void pair_forwards(KeyedRun inputs, KeyedRun outputs, std::vector<Transit>& transits) {
    auto output = outputs.begin();
    for (const KeyedRecord& input : inputs) {
        while (output != outputs.end() && !may_follow(input.seen, output->seen)) {
            ++output;
        }
        transits.push_back({.input = input.seen});
        if (output != outputs.end()) {
            transits.back().output = (output++)->seen;
        }
    }
}

void pair_backwards(KeyedRun inputs, KeyedRun outputs, std::vector<Transit>& transits) {
    auto output = outputs.rbegin();
    for (auto input = inputs.rbegin(); input != inputs.rend(); ++input) {
        transits.push_back({.input = input->seen});
        if (output != outputs.rend() && may_follow(input->seen, output->seen)) {
            transits.back().output = (output++)->seen;
            transits.back().is_doubtful = true;
        }
    }
}

KeyedRun run_with(std::size_t key, KeyedRun sorted) {
    const auto [begin, end] = std::ranges::equal_range(sorted, key, {}, &KeyedRecord::key);
    return {begin, end};
}

}  // namespace

std::vector<Transit> pair_records(const Origin& origin, const ExpectationContext& context,
                                  Window within) {
    std::vector<FieldPath> input_key;
    std::vector<FieldPath> output_key;
    for (const FieldPair& pair : origin.key) {
        input_key.push_back(pair.input);
        output_key.push_back(pair.output);
    }
    auto inputs = keyed_records(context, origin.channel, origin.selection, input_key);
    const auto outputs =
        keyed_records(context, context.channel(), context.expectation.selection, output_key);
    const auto is_file = [&](ChannelIndex channel) {
        return context.scenario.channels[channel].medium == Medium::file;
    };
    // A file has no times that could tell what came first.
    for (KeyedRecord& input : inputs) {
        if (is_file(origin.channel) || is_file(context.channel())) {
            input.seen.time = Duration{0};
        }
    }

    std::vector<Transit> transits;
    for (KeyedRun rest = inputs; !rest.empty();) {
        const KeyedRun sent = run_with(rest.front().key, rest);
        const KeyedRun received = run_with(rest.front().key, outputs);
        (received.size() < sent.size() ? pair_backwards : pair_forwards)(sent, received, transits);
        rest = rest.subspan(sent.size());
    }
    std::erase_if(transits, [&](const Transit& one) { return !within.contains(one.input.time); });
    std::ranges::sort(transits, {}, [](const Transit& one) {
        return std::pair(one.input.packet, one.input.offset);
    });
    return transits;
}

}  // namespace northmark::scenarios
