#include "harness/scenario/run/live_evaluation.hpp"

#include <filesystem>

#include <fmt/core.h>

#include "harness/scenario/file/variables.hpp"
#include "harness/support/error.hpp"
#include "harness/support/text_input.hpp"

namespace northmark::scenarios {

LiveEvaluation::LiveEvaluation(const Parts& parts, CaptureTime start)
    : parts_(parts),
      start_(start),
      evaluator_(parts.scenario, {start, parts.plan.input_end, parts.plan.is_whole},
                 parts.options.updates_golden) {
    parts.journal.open();
    thread_ = std::async(std::launch::async, [this] {
        try {
            run();
        } catch (...) {
            is_broken_ = true;
            parts_.journal.close();
            throw;
        }
        parts_.journal.close();
    });
}

LiveEvaluation::~LiveEvaluation() {
    must_finish_ = true;
    parts_.journal.hurry();
}

void LiveEvaluation::finish() {
    must_finish_ = true;
    parts_.journal.hurry();
    thread_.get();
}

void LiveEvaluation::run() {
    using namespace std::chrono_literals;
    JournalPage sent;
    JournalPage received;
    // The first pages are long, so that editions are detected before a record is evaluated.
    Duration patience = std::max(start_ - parts_.clock.now(), Duration{0}) + 500ms;
    for (bool is_first = true, is_last = false; !is_last; is_first = false, patience = 100ms) {
        is_last = must_finish_;
        const CaptureTime before = parts_.clock.now();
        parts_.journal.take(sent, received, patience);
        RunFacts& facts = evaluator_.facts();
        facts.is_input_end_known = facts.is_input_end_known || parts_.input.is_read;
        facts.input_end = std::max(facts.input_end, parts_.input.last_due.load());
        facts.harness_delay = harness_delay_;
        for (const JournalPage* page : {&sent, &received}) {
            for (const JournalPage::Entry& entry :
                 std::span(page->entries).first(is_first ? page->entries.size() : 0)) {
                evaluator_.preview(entry.channel, page->payload_of(entry));
            }
        }
        take_pages(sent, received);
        report(before - start_);
    }
}

void LiveEvaluation::take_pages(const JournalPage& sent, const JournalPage& received) {
    // The kernel's clock and ours differ a little, and an input must come before its output.
    constexpr Duration clock_difference = std::chrono::microseconds{100};
    auto input = sent.entries.begin();
    const auto take_inputs = [&](CaptureTime up_to) {
        for (; input != sent.entries.end() && input->time <= up_to; ++input) {
            take(input->channel, input->time, sent.payload_of(*input), input->flow);
        }
    };
    for (const JournalPage::Entry& output : received.entries) {
        take_inputs(output.time + clock_difference);
        take(output.channel, output.time, received.payload_of(output), output.flow);
    }
    take_inputs(CaptureTime::max());
}

void LiveEvaluation::take(ChannelIndex channel, CaptureTime time, Bytes payload,
                          const std::optional<Flow>& flow) {
    const Channel& declared = parts_.scenario.channels[channel];
    if (declared.direction == Direction::listen && declared.medium != Medium::log &&
        parts_.plan.filed) {
        output_octets_ += payload.size();
        // A short record takes some twenty times its size while it waits.
        take_filed_input(parts_.scenario.kept_bytes / 64 +
                         static_cast<std::uint64_t>(static_cast<double>(output_octets_) *
                                                    input_for_each_output_octet_));
    } else if (declared.direction == Direction::send && parts_.sent != nullptr) {
        parts_.sent->add(channel, time - start_, payload);
    }
    if (parts_.artefacts != nullptr) {
        parts_.artefacts->write(channel, {.time = time, .payload = payload, .flow = flow});
    }
    evaluator_.take(channel, time - start_, payload, flow);
}

void LiveEvaluation::take_filed_input(std::uint64_t up_to_octets) {
    std::vector<ScheduledPacket> packets;
    for (bool has_more = true; has_more && filed_octets_ < up_to_octets; packets.clear()) {
        const bool is_first = filed_octets_ == 0;
        for (ScheduledPacket packet;
             packets.size() < 1000 && (has_more = parts_.plan.filed->next(packet));) {
            filed_octets_ += packets.emplace_back(std::move(packet)).payload.size();
        }
        for (const ScheduledPacket& packet :
             std::span(packets).first(is_first ? packets.size() : 0)) {
            evaluator_.preview(packet.stream, packet.payload);
        }
        for (const ScheduledPacket& packet : packets) {
            take(packet.stream, start_ + packet.due, packet.payload, std::nullopt);
        }
    }
}

void LiveEvaluation::take_output_file(ChannelIndex index, const std::string& path) {
    const Channel& channel = parts_.scenario.channels[index];
    if (!std::filesystem::is_regular_file(path)) {
        throw Error("it was not written");
    }
    if (std::filesystem::file_size(path) == 0) {
        return;
    }
    if (channel.carries_text()) {
        TextLines lines(path, parts_.scenario.kept_bytes);
        for (std::string text; const auto line = lines.next();) {
            text.assign(*line) += '\n';
            take(index, start_, std::as_bytes(std::span(text)), std::nullopt);
        }
        return;
    }
    const InputOptions options{.catalog = parts_.scenario.catalog.get()};
    std::uint64_t octets = 0;
    const auto first_reading = open_recordings({path}, options);
    while (const Packet* packet = first_reading->next()) {
        octets += packet->payload.size();
        if (packet->number <= 1000) {
            evaluator_.preview(index, packet->payload);
        }
    }
    if (parts_.plan.filed && octets > 0) {
        input_for_each_output_octet_ =
            static_cast<double>(parts_.plan.filed->octets()) / static_cast<double>(octets);
    }
    const auto recording = open_recordings({path}, options);
    while (const Packet* packet = recording->next()) {
        take(index, start_, packet->payload, std::nullopt);
    }
    if (recording->error_count() > 0) {
        throw Error("it is cut short or damaged");
    }
}

std::string LiveEvaluation::take_files(const std::string& scratch) {
    std::string fault;
    for (ChannelIndex index = 0; index < parts_.scenario.channels.size(); ++index) {
        const Channel& channel = parts_.scenario.channels[index];
        try {
            if (channel.medium == Medium::file && channel.direction == Direction::listen) {
                take_output_file(index, path_of(channel, scratch));
            }
        } catch (const Error& error) {
            fault = fault.empty()
                        ? fmt::format("the system's file for {}: {}", channel.name, error.what())
                        : fault;
        }
    }
    if (parts_.plan.filed) {
        take_filed_input(UINT64_MAX);
    }
    return fault;
}

void LiveEvaluation::report(Duration now) {
    const Scenario& scenario = parts_.scenario;
    for (const EarlyFailure& failure : evaluator_.new_failures(now)) {
        ++failures_;
        if (parts_.options.on_failure) {
            parts_.options.on_failure(failure);
        }
    }
    if (parts_.artefacts != nullptr) {
        parts_.artefacts->flush();
    }
    RunProgress progress{.elapsed = std::max(now, Duration{0}),
                         .expectations = evaluator_.counts()};
    const auto about_channels = std::ranges::count_if(
        scenario.expectations, [](const Expectation& one) { return one.channel.has_value(); });
    has_nothing_to_learn_ =
        progress.expectations.failed > 0 &&
        std::cmp_greater_equal(progress.expectations.failed + progress.expectations.met,
                               about_channels);
    if (!parts_.options.on_progress) {
        return;
    }
    if (parts_.plan.foreseen_end) {
        progress.remaining =
            std::max(least_listening(scenario, *parts_.plan.foreseen_end) - now, Duration{0});
    }
    for (ChannelIndex index = 0; index < scenario.channels.size(); ++index) {
        const Channel& channel = scenario.channels[index];
        (channel.direction == Direction::send ? progress.packets_sent
                                              : progress.packets_received) +=
            channel.medium == Medium::log ? 0 : evaluator_.packets_on(index);
    }
    parts_.options.on_progress(progress);
}

}  // namespace northmark::scenarios
