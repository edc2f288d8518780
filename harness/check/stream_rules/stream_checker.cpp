#include "harness/check/stream_rules/stream_checker.hpp"

#include <algorithm>

#include "harness/check/stream_rules/detail/continuity.hpp"
#include "harness/check/stream_rules/detail/copies.hpp"
#include "harness/check/stream_rules/detail/periodic.hpp"
#include "harness/check/stream_rules/detail/site_ids.hpp"
#include "harness/check/stream_rules/detail/tracks.hpp"

namespace northmark {
namespace stream_detail {

/// All that is remembered of the records of one category from one SAC/SIC.
class SourceChecker {
public:
    SourceChecker(const RecordFacts& first, const RuleContext& context)
        : timing_(*first.edition),
          tracks_(*first.edition, context.thresholds),
          last_record_(context.place(first)) {
        if (SourceSites::applies_to(*first.edition)) {
            sites_ = std::make_unique<SourceSites>();
        }
    }

    void take(const RecordFacts& facts, FeedPaths& paths, RuleContext& context) {
        if (copies_.is_copy(facts, paths, context)) {
            return;
        }
        const Moment moment = timing_.take(facts, context);
        periods_.take(facts, moment, context);
        if (facts.kind == MessageKind::target_report) {
            tracks_.take(facts, moment, context);
        }
        continuity_.take(facts, moment, context);
        if (sites_) {
            sites_->take(facts, context);
        }
        last_record_.input = context.arrival.input;
        last_record_.packet = context.arrival.number;
        last_record_.time = context.arrival.time;
        last_record_.offset = facts.offset;
    }

    /// Reports a source that stopped while the input went on.
    void check_final_silence(RuleContext& context) {
        const double silence = timing_.silence(context);
        if (silence <= context.thresholds.gap) {
            return;
        }
        last_record_.is_in_current_packet = false;
        last_record_.size = 1;
        if (timing_.is_busy(context)) {
            context.report(StreamRule::gap, last_record_, {silence, context.thresholds.gap},
                           SourceTiming::describe_final_gap);
        } else {
            periods_.finish(timing_.newest() + silence, last_record_, context);
        }
    }

    /// Reports what was held back, and gives back the shared room.
    void close(FeedPaths& paths, RuleContext& context) {
        copies_.finish(paths, context);
        tracks_.release(context);
        continuity_.release(context);
        if (sites_) {
            sites_->finish(context);
        }
    }

private:
    SourceCopies copies_;
    SourceTiming timing_;
    SourcePeriods periods_;
    SourceTracks tracks_;
    SourceContinuity continuity_;
    std::unique_ptr<SourceSites> sites_;
    StreamFinding last_record_;
};

}  // namespace stream_detail

class StreamChecker::State {
public:
    State(const StreamOptions& options, Handler handler)
        : context_(options, std::move(handler)), inputs_interleave_(options.inputs_interleave) {}

    void start_packet(const Packet& packet) {
        stream_detail::Arrival& arrival = context_.arrival;
        if (packet.input != arrival.input && !inputs_interleave_) {
            finish();
        }
        arrival.input = packet.input;
        arrival.number = packet.number;
        arrival.time = packet.time;
        arrival.is_dated = packet.time && *packet.time >= first_dated_time;
        if (packet.time) {
            if (!first_day_ || *packet.time < day_ || *packet.time - std::chrono::days(1) >= day_)
                [[unlikely]] {
                start_day(*packet.time);
            }
            arrival.time_of_day = Seconds(*packet.time - day_).count();
            arrival.seconds = day_seconds_ + arrival.time_of_day;
        }
        paths_.start_packet(packet);
    }

    void take(const RecordFacts& facts) {
        const std::uint32_t key = facts.sender_key();
        if (key != current_key_) {
            switch_to(key, facts);
        }
        current_->take(facts, paths_, context_);
    }

    void note_loss() { ++context_.losses; }

    [[nodiscard]] std::uint64_t records_with_latency() const {
        return context_.records_with_latency;
    }

    [[gnu::noinline]] void finish() {
        for (const KnownSource& source : sources_) {
            source.checker->close(paths_, context_);
            source.checker->check_final_silence(context_);
        }
        sources_.clear();
        current_key_ = no_key;
        first_day_.reset();
        paths_ = {};
        context_.start_over();
    }

private:
    static constexpr std::uint32_t no_key = ~std::uint32_t{0};
    static constexpr CaptureTime first_dated_time =
        std::chrono::sys_days(std::chrono::year(1971) / 1 / 1);

    struct KnownSource {
        std::uint32_t key = 0;
        std::uint64_t last_turn = 0;
        std::unique_ptr<stream_detail::SourceChecker> checker;
    };

    void start_day(CaptureTime time) {
        const auto day = std::chrono::floor<std::chrono::days>(time);
        first_day_ = first_day_.value_or(day);
        day_ = day;
        day_seconds_ = Seconds(day - *first_day_).count();
    }

    [[gnu::noinline]] void switch_to(std::uint32_t key, const RecordFacts& facts) {
        auto source = std::ranges::lower_bound(sources_, key, {}, &KnownSource::key);
        if (source == sources_.end() || source->key != key) {
            make_room(facts);
            source = sources_.insert(
                std::ranges::lower_bound(sources_, key, {}, &KnownSource::key),
                {key, 0, std::make_unique<stream_detail::SourceChecker>(facts, context_)});
        }
        source->last_turn = ++turns_;
        current_ = source->checker.get();
        current_key_ = key;
    }

    void make_room(const RecordFacts& facts) {
        const auto most = static_cast<std::size_t>(context_.thresholds.max_sources);
        if (sources_.size() < most) {
            return;
        }
        context_.report_eviction(stream_detail::RuleContext::Memory::sources, most, facts);
        const auto oldest = std::ranges::min_element(sources_, {}, &KnownSource::last_turn);
        oldest->checker->close(paths_, context_);
        sources_.erase(oldest);
    }

    stream_detail::RuleContext context_;
    bool inputs_interleave_;
    std::uint32_t current_key_ = no_key;
    stream_detail::SourceChecker* current_ = nullptr;
    std::uint64_t turns_ = 0;
    std::vector<KnownSource> sources_;  ///< By key.
    std::optional<std::chrono::sys_days> first_day_;
    CaptureTime day_;         ///< The midnight before the last time stamp,
    double day_seconds_ = 0;  ///< and how long after `first_day_` that is.
    stream_detail::FeedPaths paths_;
};

StreamChecker::StreamChecker(const StreamOptions& options, Handler handler)
    : state_(std::make_unique<State>(options, std::move(handler))) {}

StreamChecker::~StreamChecker() = default;

[[gnu::flatten]] void StreamChecker::start_packet(const Packet& packet) {
    state_->start_packet(packet);
}

[[gnu::flatten]] void StreamChecker::take(const RecordFacts& facts) {
    state_->take(facts);
}

void StreamChecker::note_loss() {
    state_->note_loss();
}

std::uint64_t StreamChecker::records_with_latency() const {
    return state_->records_with_latency();
}

void StreamChecker::finish() {
    state_->finish();
}

}  // namespace northmark
