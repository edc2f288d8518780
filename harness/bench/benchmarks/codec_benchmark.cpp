// Each stage of the codec on generated traffic of each category.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include "harness/bench/stage.hpp"
#include "harness/generate/traffic.hpp"
#include "harness/support/error.hpp"

namespace northmark::bench {
namespace {

/// CAT016 tells of a site and not of targets, and takes hours to say as much.
TrafficOptions traffic_of(Category category) {
    const bool is_sparse = number_of(category) == 16;
    return {.categories = {category},
            .targets = 200,
            .duration = is_sparse ? std::chrono::minutes(600) : std::chrono::minutes(3)};
}

void time_stage(benchmark::State& state, Stage stage, Category category) {
    try {
        const Catalog catalog;
        const auto traffic = generate_traffic(catalog, traffic_of(category));
        Editions editions(catalog, traffic->editions);
        const Workload workload(*traffic, editions);
        const StageWork work = prepare_stage(stage, workload, editions);
        if (work.amount.records == 0 || workload.blocks_left_out() != 0) {
            throw Error("the traffic cannot be walked");
        }
        while (state.KeepRunning()) {
            work.pass();
        }
        state.SetItemsProcessed(state.iterations() *
                                static_cast<std::int64_t>(work.amount.records));
        state.SetBytesProcessed(state.iterations() * static_cast<std::int64_t>(work.amount.octets));
        state.counters["records"] = static_cast<double>(work.amount.records);
    } catch (const Error& error) {
        state.SkipWithError(error.what());
    }
}

void register_stages() {
    for (const int number : {1, 10, 11, 16, 21, 48, 62}) {
        const auto category = static_cast<Category>(number);
        for (const Stage stage : all_stages) {
            const std::string name =
                fmt::format("{}/{}", northmark::to_string(category), to_string(stage));
            benchmark::RegisterBenchmark(name.c_str(), time_stage, stage, category)
                ->Unit(benchmark::kMicrosecond);
        }
    }
}

}  // namespace
}  // namespace northmark::bench

int main(int count, char** arguments) {
    northmark::bench::register_stages();
    benchmark::Initialize(&count, arguments);
    if (benchmark::ReportUnrecognizedArguments(count, arguments)) {
        return 2;
    }
    benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
}
