#include <deque>

#include <fmt/core.h>
#include <sys/resource.h>

#include "harness/evaluate/evaluator.hpp"
#include "harness/evaluate/report_reader.hpp"
#include "harness/generate/traffic.hpp"
#include "harness/support/time.hpp"

namespace northmark {

namespace {

/// The truth of generated traffic, as far as it has been given.
class QueuedTruth final : public TargetReports {
public:
    void add(const std::vector<TruePosition>& positions) {
        for (const TruePosition& at : positions) {
            queue_.push_back({.time = clock_.place(seconds_of_day(at.time)),
                              .point = at.point,
                              .identity = {.address = at.address.value_or(0)},
                              .track = at.id});
        }
    }

    const TargetReport* next() override {
        if (queue_.empty()) {
            return nullptr;
        }
        last_ = queue_.front();
        queue_.pop_front();
        return &last_;
    }

private:
    RunningTime clock_;
    std::deque<TargetReport> queue_;
    TargetReport last_;
};

/// Times decoding and evaluating CAT010 reports of 200 targets, without generating them.
void evaluate_for(Duration duration) {
    using Clock = std::chrono::steady_clock;
    constexpr std::size_t packets_ahead = 4000;
    const Catalog catalog;
    const auto traffic = generate_traffic(catalog, {.targets = 200,
                                                    .duration = duration,
                                                    .errors = {{.noise = 3, .missed = 0.01}},
                                                    .has_encounters = true});
    const PerformanceSettings settings;
    Editions editions(catalog, traffic->editions);
    ReportReader reader({{{0, 1}, TrafficOptions::default_origin}}, true);
    QueuedTruth truth;
    std::deque<Buffer> payloads;
    std::optional<PerformanceEvaluator> evaluator;
    std::vector<TargetReport> reports;
    Seconds taken{};
    for (bool has_more = true; has_more;) {
        while (has_more && payloads.size() < 2 * packets_ahead) {
            const Packet* packet = traffic->next();
            truth.add(traffic->truth);
            has_more = packet != nullptr;
            if (has_more) {
                payloads.emplace_back(packet->payload.begin(), packet->payload.end());
            }
        }
        if (!evaluator) {
            evaluator.emplace(settings, &truth);
        }
        const auto began = Clock::now();
        for (; payloads.size() > (has_more ? packets_ahead : 0); payloads.pop_front()) {
            reports.clear();
            reader.read({.payload = payloads.front()}, editions, reports);
            for (const TargetReport& report : reports) {
                evaluator->take(report);
            }
        }
        taken += Clock::now() - began;
    }
    const EvaluationResult result = evaluator->finish();
    rusage usage{};
    ::getrusage(RUSAGE_SELF, &usage);
    fmt::print("{} reports, {} paired, in {:.2f} s: {:.0f} a second, in {:.0f} MB\n",
               result.reports, result.zones.at("all").pairs, taken.count(),
               static_cast<double>(result.reports) / taken.count(),
               static_cast<double>(usage.ru_maxrss) * 1024 / 1e6);
}

}  // namespace

}  // namespace northmark

int main() {
    northmark::evaluate_for(std::chrono::minutes(30));
    northmark::evaluate_for(std::chrono::minutes(300));
}
