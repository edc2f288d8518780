// How fast moving traffic is made, and what the stream rules cost a record.
#include <benchmark/benchmark.h>

#include "harness/check/stream_rules/stream_checker.hpp"
#include "harness/generate/traffic.hpp"
#include "harness/records/record_loop.hpp"

namespace northmark {
namespace {

TrafficOptions benchmark_traffic(const benchmark::State& state) {
    return {.categories = {static_cast<Category>(state.range(0))},
            .targets = 300,
            .duration = std::chrono::minutes(5)};
}

void generating(benchmark::State& state) {
    const Catalog catalog;
    std::size_t octets = 0;
    while (state.KeepRunning()) {
        const auto traffic = generate_traffic(catalog, benchmark_traffic(state));
        while (const Packet* packet = traffic->next()) {
            octets += packet->payload.size();
        }
    }
    state.SetBytesProcessed(static_cast<std::int64_t>(octets));
}

/// The stream rules cost the difference between the two.
template <bool Judges>
void walking(benchmark::State& state) {
    const Catalog catalog;
    Editions editions(catalog);
    const auto traffic = generate_traffic(catalog, benchmark_traffic(state));
    std::vector<std::pair<Packet, Buffer>> packets;
    while (const Packet* packet = traffic->next()) {
        packets.emplace_back(*packet, Buffer(packet->payload.begin(), packet->payload.end()));
    }
    FactReader reader;
    StreamChecker checker(
        {}, [&](const StreamFinding&) { state.SkipWithError("valid traffic has a finding"); });
    std::int64_t records = 0;
    while (state.KeepRunning()) {
        for (auto& [packet, payload] : packets) {
            packet.payload = payload;
            if constexpr (Judges) {
                checker.start_packet(packet);
            }
            for_each_record(packet, editions, [&]([[maybe_unused]] const Record& record) {
                ++records;
                if constexpr (Judges) {
                    checker.take(reader.read(record));
                }
            });
        }
        checker.finish();
    }
    state.SetItemsProcessed(records);
}

BENCHMARK(generating)->Arg(10)->Arg(48);
BENCHMARK(walking<false>)->Name("walking")->Arg(10)->Arg(48);
BENCHMARK(walking<true>)->Name("walking_and_stream_rules")->Arg(10)->Arg(48);

}  // namespace
}  // namespace northmark

BENCHMARK_MAIN();
