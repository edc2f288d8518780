#include "harness/check/check.hpp"

#include <algorithm>
#include <map>

#include "harness/check/detail/batch_reader.hpp"
#include "harness/check/detail/collector.hpp"
#include "harness/check/detail/edition_survey.hpp"
#include "harness/check/detail/profile_notes.hpp"
#include "harness/check/detail/record_checker.hpp"
#include "harness/support/error.hpp"
#include "harness/support/interrupt.hpp"
#include "harness/support/ordered_work.hpp"
#include "northmark/codec/catalog.hpp"
#include "reports/model/merge.hpp"

namespace northmark {
namespace {

/// What outlasts one pass over a recording.
struct CheckJob {
    const Catalog& catalog;
    const CheckOptions& options;
    const RecordingOrigin* origin = nullptr;  ///< Null when the inputs cannot be read again.
    bool stops_on_interrupt = false;
    std::map<std::uint32_t, std::vector<EditionChoice>> surveys;  ///< By input.

    [[nodiscard]] bool is_interrupted() const { return stops_on_interrupt && interrupted(); }
};

/// One reading of a recording, from its first packet to its last.
class CheckPass {
public:
    CheckPass(Recording& recording, CheckJob& job)
        : recording_(recording),
          job_(job),
          sharing_(job.options),
          evidence_(job.options.open_evidence ? job.options.open_evidence() : nullptr),
          cursor_(recording, job.options),
          reader_(cursor_, job.options),
          collector_(recording.inputs(), job.catalog, job.options, evidence_.get()) {
        do {
            record_checkers_.emplace_back(job.options);
        } while (record_checkers_.size() < job.options.threads);
    }

    /// Empty when a survey has shown that an input was read under the wrong edition.
    std::optional<Report> run() && {
        bool are_editions_right = true;
        while (const auto input = job_.is_interrupted() ? std::nullopt : cursor_.next_input()) {
            are_editions_right &= check_input(*input);
        }
        if (!are_editions_right && !job_.is_interrupted()) {
            return std::nullopt;
        }
        check_detail::Batch last;
        reader_.fill_with_last_findings(last);
        collector_.collect(last);
        if (evidence_) {
            evidence_->commit();
        }
        return make_report();
    }

private:
    /// Returns whether the editions that it was read under stand.
    bool check_input(std::uint32_t input) {
        const auto surveyed = job_.surveys.find(input);
        if (surveyed != job_.surveys.end()) {
            read_input(input, check_detail::pins_of(surveyed->second));
            collector_.sources().end_input(surveyed->second);
            return true;
        }
        const std::vector<EditionPin>& pins = job_.options.profile.editions;
        const std::vector<EditionChoice> choices = read_input(input, pins);
        const auto is_in_doubt = [this](const EditionChoice& choice) { return doubts(choice); };
        if (job_.origin == nullptr || std::ranges::none_of(choices, is_in_doubt)) {
            collector_.sources().end_input(choices);
            return true;
        }
        const std::vector<EditionChoice>& on_the_whole = job_.surveys[input] =
            check_detail::survey_input(recording_.inputs()[input], *job_.origin, job_.catalog,
                                       pins);
        collector_.sources().end_input(on_the_whole);
        return check_detail::choose_alike(choices, on_the_whole);
    }

    /// A shard cannot know what errors the others see, and all must choose alike.
    bool doubts(const EditionChoice& choice) {
        const bool is_detected =
            !choice.is_pinned && job_.catalog.versions(choice.category).size() > 1;
        return (sharing_.is_shared() && is_detected) || collector_.sources().doubts(choice);
    }

    std::vector<EditionChoice> read_input(std::uint32_t input, std::vector<EditionPin> pins) {
        const bool checks_stream = sharing_.owns_input(input);
        Editions editions(job_.catalog, std::move(pins));
        reader_.start_input(editions, checks_stream);
        collector_.start_input(checks_stream);
        const auto take = [this](std::size_t worker) {
            return !job_.is_interrupted() && reader_.fill(record_checkers_[worker].batch());
        };
        const auto process = [this](std::size_t worker) { record_checkers_[worker].check_batch(); };
        const auto deliver = [this](std::size_t worker) {
            collector_.collect(record_checkers_[worker].batch());
        };
        run_in_order(record_checkers_.size(), {take, process, deliver});
        collector_.end_stream();
        return editions.choices();
    }

    Report make_report() {
        Report report{.check = std::move(collector_).result()};
        check_detail::add_coverage(*report.check, record_checkers_);
        add_recording_notes(*report.check);
        check_detail::add_profile_notes(*report.check, job_.options, record_checkers_);
        if (job_.is_interrupted()) {
            report.errors.emplace_back("interrupted before the end of the input");
        } else if (cursor_.failure()) {
            report.errors.push_back(*cursor_.failure());
        }
        return report;
    }

    void add_recording_notes(CheckResult& result) const {
        for (std::size_t input = 0; input < result.inputs.size(); ++input) {
            if (const auto container = recording_.inputs()[input].container) {
                result.inputs[input].container = to_string(*container);
            }
        }
        if (sharing_.owns_input(0)) {
            for (const SkippedTraffic& traffic : recording_.skipped()) {
                result.set_aside.push_back({traffic.what, traffic.reason, traffic.packets});
            }
        }
        std::ranges::copy(recording_.hints(), std::back_inserter(result.notes));
    }

    Recording& recording_;
    CheckJob& job_;
    check_detail::Sharing sharing_;
    std::unique_ptr<PacketWriter> evidence_;
    check_detail::InputCursor cursor_;
    check_detail::BatchReader reader_;
    std::deque<check_detail::RecordChecker> record_checkers_;
    check_detail::Collector collector_;
};

/// Packets from anywhere, as a recording of one input.
class NamedPackets final : public Recording {
public:
    NamedPackets(PacketSource& packets, const std::string& name)
        : packets_(packets), inputs_{{.name = name}} {}

    const Packet* next() override {
        const Packet* packet = packets_.next();
        if (packet == nullptr || packet->input == 0) {
            return packet;
        }
        renumbered_ = *packet;
        renumbered_.input = 0;
        return &renumbered_;
    }
    [[nodiscard]] const std::vector<RecordingInput>& inputs() const override { return inputs_; }
    [[nodiscard]] bool can_reopen() const override { return false; }

private:
    PacketSource& packets_;
    std::vector<RecordingInput> inputs_;
    Packet renumbered_;
};

}  // namespace

CheckResult check_packets(PacketSource& packets, const std::string& name, const Catalog& catalog,
                          const CheckOptions& options) {
    NamedPackets recording(packets, name);
    CheckJob job{catalog, options};
    Report report = CheckPass(recording, job).run().value();
    if (!report.errors.empty()) {
        throw Error(report.errors.front());
    }
    return std::move(*report.check);
}

Report check_recording(Recording& recording, const RecordingOrigin& origin, const Catalog& catalog,
                       const CheckOptions& options) {
    CheckJob job{.catalog = catalog,
                 .options = options,
                 .origin = recording.can_reopen() ? &origin : nullptr,
                 .stops_on_interrupt = !options.inputs_interleave};
    std::optional<Report> report = CheckPass(recording, job).run();
    // Each pass that does not stand has surveyed another input, so this ends.
    while (!report) {
        const auto again = open_recordings(origin.paths, origin.options);
        report = CheckPass(*again, job).run();
    }
    return std::move(*report);
}

}  // namespace northmark
