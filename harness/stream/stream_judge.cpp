#include "harness/stream/stream_judge.hpp"

#include <cmath>
#include <map>

#include <fmt/format.h>

#include "harness/stream/units.hpp"

namespace northmark {

class StreamJudge::State {
public:
    StreamOptions options;
    Handler handler;
    Packet packet;
    std::map<std::pair<Category, Source>, double> times;
};

StreamJudge::StreamJudge(const StreamOptions& options, Handler handler)
    : state_(std::make_unique<State>(State{options, std::move(handler)})) {}

StreamJudge::~StreamJudge() = default;

void StreamJudge::start_packet(const Packet& packet) {
    if (packet.input != state_->packet.input && !state_->options.inputs_interleave) {
        finish();
    }
    state_->packet = packet;
}

void StreamJudge::take(const RecordFacts& facts) {
    if (!facts.has(RecordFacts::has_time) || facts.has(RecordFacts::has_short_time)) {
        return;
    }
    double& last =
        state_->times.try_emplace({facts.category, facts.source}, facts.time).first->second;
    const double back = std::remainder(last - facts.time, seconds_per_day);
    last = facts.time;
    if (back > state_->options.thresholds.time_order) {
        state_->handler({.rule = StreamRule::time_order,
                         .input = state_->packet.input,
                         .packet = state_->packet.number,
                         .time = state_->packet.time,
                         .offset = facts.offset,
                         .category = facts.category,
                         .source = facts.source,
                         .figures = {back},
                         .describe = [](const StreamFinding::Figures& figures) {
                             return Explanation{"time to advance",
                                                fmt::format("a step back of {} s", figures[0])};
                         }});
    }
}

void StreamJudge::note_loss() {}

void StreamJudge::finish() {
    state_->times.clear();
}

}  // namespace northmark
