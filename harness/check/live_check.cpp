#include "harness/check/live_check.hpp"

#include "harness/check/detail/batch_reader.hpp"
#include "harness/check/detail/collector.hpp"
#include "harness/check/detail/profile_notes.hpp"
#include "harness/check/detail/record_checker.hpp"

namespace northmark {

struct LiveCheck::State {
    State(const std::string& name, const Catalog& catalog, CheckOptions given)
        : options(std::move(given)),
          editions(catalog, options.profile.editions),
          collector({{.name = name}}, catalog, options, nullptr) {
        record_checkers.emplace_back(options);
        collector.start_input(true);
    }

    CheckOptions options;
    Editions editions;
    std::deque<check_detail::RecordChecker> record_checkers;
    check_detail::Collector collector;
};

LiveCheck::LiveCheck(const std::string& name, const Catalog& catalog, CheckOptions options)
    : state_(std::make_unique<State>(name, catalog, std::move(options))) {}

LiveCheck::~LiveCheck() = default;

void LiveCheck::preview(const Packet& packet) {
    state_->editions.observe(packet);
}

void LiveCheck::take(const Packet& packet) {
    check_detail::Batch& batch = state_->record_checkers.front().batch();
    check_detail::add_packet(batch, {packet, true, true}, state_->editions);
    if (check_detail::BatchReader::is_full(batch)) {
        check_batch();
    }
}

void LiveCheck::check_batch() {
    check_detail::RecordChecker& checker = state_->record_checkers.front();
    checker.check_batch();
    state_->collector.collect(checker.batch());
    checker.batch().clear();
}

std::optional<ListedFinding> LiveCheck::first_failure() {
    check_batch();
    const ListedFinding* finding = state_->collector.first_failure();
    return finding != nullptr ? std::optional(*finding) : std::nullopt;
}

CheckResult LiveCheck::result() {
    check_batch();
    state_->collector.end_stream();
    state_->collector.sources().end_input(state_->editions.choices());
    CheckResult result = std::move(state_->collector).result();
    check_detail::add_coverage(result, state_->record_checkers);
    check_detail::add_profile_notes(result, state_->options, state_->record_checkers);
    return result;
}

}  // namespace northmark
