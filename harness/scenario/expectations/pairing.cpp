#include "harness/scenario/expectations/pairing.hpp"

#include <algorithm>

#include "harness/scenario/expectations/field_values.hpp"

namespace northmark::scenarios {
namespace {

struct KeyedSighting {
    std::size_t key = 0;  ///< A hash: a million keys collide once in thirty million runs.
    Sighting sighting;
};

using KeyedRun = std::span<const KeyedSighting>;

std::optional<std::string> identity_of(const std::vector<FieldPath>& key, const Record& record) {
    if (!key.empty()) {
        return key_of(key, record);
    }
    return northmark::to_string(record.edition().category()) + to_hex(record.octets());
}

/// By key, and within a key by time.
std::vector<KeyedSighting> keyed_records(const Hearing& hearing, ChannelIndex channel,
                                         const Selection& selection,
                                         const std::vector<FieldPath>& key) {
    std::vector<KeyedSighting> records;
    hearing.each_record(channel, selection, {},
                        [&](const Sighting& sighting, const Record& record) {
                            if (const auto identity = identity_of(key, record)) {
                                records.push_back({std::hash<std::string>{}(*identity), sighting});
                            }
                        });
    std::ranges::stable_sort(records, {}, &KeyedSighting::key);
    return records;
}

/// Sending is timed by the harness and arriving by the kernel, whose clocks differ a little.
bool may_follow(const Sighting& input, const Sighting& output) {
    return output.time + std::chrono::microseconds{100} >= input.time;
}

void pair_forwards(KeyedRun inputs, KeyedRun outputs, std::vector<Transit>& transits) {
    auto output = outputs.begin();
    for (const KeyedSighting& input : inputs) {
        while (output != outputs.end() && !may_follow(input.sighting, output->sighting)) {
            ++output;
        }
        transits.push_back({.input = input.sighting});
        if (output != outputs.end()) {
            transits.back().output = (output++)->sighting;
        }
    }
}

void pair_backwards(KeyedRun inputs, KeyedRun outputs, std::vector<Transit>& transits) {
    auto output = outputs.rbegin();
    for (auto input = inputs.rbegin(); input != inputs.rend(); ++input) {
        transits.push_back({.input = input->sighting});
        if (output != outputs.rend() && may_follow(input->sighting, output->sighting)) {
            transits.back().output = (output++)->sighting;
            transits.back().is_doubtful = true;
        }
    }
}

KeyedRun run_with(std::size_t key, KeyedRun sorted) {
    const auto [begin, end] = std::ranges::equal_range(sorted, key, {}, &KeyedSighting::key);
    return {begin, end};
}

}  // namespace

std::vector<Transit> pair_records(const Origin& origin, const Hearing& hearing, Window within) {
    std::vector<FieldPath> input_key;
    std::vector<FieldPath> output_key;
    for (const FieldPair& pair : origin.key) {
        input_key.push_back(pair.input);
        output_key.push_back(pair.output);
    }
    auto inputs = keyed_records(hearing, origin.channel, origin.selection, input_key);
    const auto outputs =
        keyed_records(hearing, hearing.channel(), hearing.expectation.selection, output_key);
    const auto is_file = [&](ChannelIndex channel) {
        return hearing.scenario.channels[channel].medium == Medium::file;
    };
    // A file has no times that could tell what came first.
    for (KeyedSighting& input : inputs) {
        if (is_file(origin.channel) || is_file(hearing.channel())) {
            input.sighting.time = Duration{0};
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
