#include "harness/check/detail/collector.hpp"

#include "harness/check/detail/requirement_tally.hpp"

namespace northmark::check_detail {
namespace {

StreamOptions stream_options_of(const CheckOptions& options) {
    return {.thresholds = options.profile.thresholds,
            .inputs_interleave = options.inputs_interleave,
            .is_filtered = options.selection.where.has_value()};
}

void put_in_words(ListedFinding& listing, Explanation explanation) {
    listing.message = explanation.message();
    listing.expected = std::move(explanation.expected);
    listing.found = std::move(explanation.found);
}

/// A block of a raw file may be longer than a pcap can hold.
Packet within_one_datagram(Packet packet) {
    constexpr std::size_t largest_udp_payload = 65'507;
    packet.payload = packet.payload.first(std::min(packet.payload.size(), largest_udp_payload));
    return packet;
}

}  // namespace

Collector::Collector(const std::vector<RecordingInput>& inputs, const Catalog& catalog,
                     const CheckOptions& options, PacketWriter* evidence)
    : options_(options),
      evidence_(evidence),
      findings_(options),
      sources_(catalog),
      stream_checker_(stream_options_of(options),
                      [this](const StreamFinding& finding) { count_finding(finding); }) {
    for (const RecordingInput& input : inputs) {
        inputs_.push_back({.name = input.name});
    }
    if (options.plots) {
        plots_.emplace();
    }
}

void Collector::collect(const Batch& batch) {
    for (const EmitterRun& run : batch.runs) {
        sources_.add(run);
    }
    records_checked_ = 0;
    for (auto& [requirement, breaches] : breaches_) {
        breaches.last_record.reset();
    }
    std::span<const QueuedCaptureFinding> captured = batch.capture_findings;
    auto first_event = batch.events.begin();
    std::uint64_t packets_before = 0;
    for (const BatchPacket& entry : batch.packets) {
        for (; !captured.empty() && captured.front().packets_before <= packets_before;
             captured = captured.subspan(1)) {
            count_finding(captured.front());
        }
        const auto events_end = batch.events.begin() + entry.events_end;
        collect_packet(batch, entry, {first_event, events_end});
        first_event = events_end;
        ++packets_before;
    }
    for (const QueuedCaptureFinding& queued : captured) {
        count_finding(queued);
    }
}

[[gnu::always_inline]] inline void Collector::collect_packet(const Batch& batch,
                                                             const BatchPacket& entry,
                                                             std::span<const PacketEvent> events) {
    const Packet& packet = entry.packet;
    const auto records =
        std::span(batch.records).first(entry.records_end).subspan(records_checked_);
    packet_ = &packet;
    packet_offends_ = false;
    if (plots_) {
        plots_->start_packet(packet, records);
    }
    if (entry.is_own) {
        CheckedInput& input = inputs_[packet.input];
        input.packets += entry.is_first_of_its_number ? 1 : 0;
        input.records += records.size();
        if (plots_) {
            plots_->add(records);
        }
    }
    if (checks_stream_) {
        stream_checker_.start_packet(packet);
    }
    for (const PacketEvent& event : events) {
        check_records(batch, event.records_before);
        count_finding(event);
    }
    check_records(batch, entry.records_end);
    if (evidence_ != nullptr && (packet_offends_ || (damaged_packet_.first == packet.input &&
                                                     damaged_packet_.second == packet.number))) {
        evidence_->write(within_one_datagram(packet));
    }
    packet_ = nullptr;
}

[[gnu::always_inline]] inline void Collector::check_records(const Batch& batch, std::size_t end) {
    for (; checks_stream_ && records_checked_ < end; ++records_checked_) {
        if (!batch.waiver_conditions.empty()) {
            waiver_conditions_ = batch.waiver_conditions[records_checked_];
        }
        stream_checker_.take(batch.records[records_checked_]);
    }
    records_checked_ = end;
    waiver_conditions_ = 0;
}

void Collector::end_stream() {
    if (std::exchange(checks_stream_, false)) {
        if (options_.inputs_interleave && options_.selection.window.is_open()) {
            stream_checker_.start_packet({.time = options_.clock()});
        }
        stream_checker_.finish();
    }
    if (plots_) {
        plots_->end_input();
    }
}

void Collector::count_finding(const PacketEvent& event) {
    if (const auto* fault = std::get_if<Fault>(&event.what)) {
        const FindingKind kind{
            &info(fault->rule), fault->field,
            event.sender,       fault->advisory,
            fault->requirement, fault->presence != nullptr && fault->presence->is_widely_broken};
        note_breach(fault->requirement,
                    event.is_in_record ? std::optional(event.records_before) : std::nullopt);
        if (event.sender.category) {
            sources_.note_fault(*event.sender.category, *fault);
        }
        if (auto* listing =
                count_in_packet(kind, event.waiver_conditions, fault->offset, fault->size)) {
            put_in_words(*listing, packet_->payload.empty()
                                       ? Explanation{"at least one block", "an empty datagram"}
                                       : explain(*fault));
        }
    } else if (const auto* breach = std::get_if<ProfileFault>(&event.what)) {
        const FindingKind kind{&info(breach->rule), breach->field, event.sender};
        if (auto* listing =
                count_in_packet(kind, event.waiver_conditions, breach->offset, breach->size)) {
            put_in_words(*listing, explain(*breach, options_.profile));
        }
    } else if (checks_stream_) {
        stream_checker_.note_loss();
    }
}

void Collector::count_finding(const StreamFinding& finding) {
    const FindingKind kind{
        &info(finding.rule),
        finding.field,
        {finding.category, finding.source},
        false,
        finding.requirement,
        finding.defined_rule != nullptr && finding.defined_rule->is_widely_broken};
    note_breach(finding.requirement, std::nullopt);
    ListedFinding* listing = nullptr;
    if (finding.is_in_current_packet && packet_ != nullptr) {
        listing = count_in_packet(kind, waiver_conditions_, finding.offset, finding.size);
    } else {
        const FindingCounter::Counted counted_as = findings_.count_finding(kind, 0);
        mark(counted_as);
        listing = counted_as.listing;
    }
    if (listing != nullptr) {
        listing->input = inputs_.at(finding.input).name;
        listing->packet = finding.packet;
        listing->time = finding.time;
        listing->offset = finding.offset;
        put_in_words(*listing, explain(finding));
    }
}

void Collector::count_finding(const QueuedCaptureFinding& queued) {
    const CaptureFinding& finding = queued.finding;
    const FindingKind kind{&info(finding.rule)};
    if (checks_stream_ && kind.rule->severity == Severity::error) {
        stream_checker_.note_loss();
    }
    const FindingCounter::Counted counted_as = findings_.count_finding(kind, 0);
    mark(counted_as);
    if (counted_as.offends && finding.packet) {
        damaged_packet_ = {finding.input, finding.packet};
    }
    if (ListedFinding* listing = counted_as.listing) {
        listing->input = inputs_.at(finding.input).name;
        listing->packet = finding.packet;
        listing->offset = finding.offset;
        listing->message = finding.message;
    }
    for (std::uint64_t repeat = 0; repeat < queued.repeats; ++repeat) {
        mark(findings_.count_finding(kind, 0, false));
    }
}

ListedFinding* Collector::count_in_packet(const FindingKind& kind, std::uint64_t waiver_conditions,
                                          std::uint64_t offset, std::size_t size) {
    const FindingCounter::Counted counted_as = findings_.count_finding(kind, waiver_conditions);
    mark(counted_as);
    packet_offends_ |= counted_as.offends;
    if (ListedFinding* listing = counted_as.listing) {
        listing->input = inputs_[packet_->input].name;
        listing->packet = packet_->number;
        listing->time = packet_->time;
        listing->offset = offset;
        listing->excerpt = excerpt_around(packet_->payload, packet_->base_offset,
                                          offset - packet_->base_offset, size);
    }
    return counted_as.listing;
}

/// A record counts once, however many of its fields break the requirement.
void Collector::note_breach(const Requirement* requirement, std::optional<std::uint32_t> record) {
    if (requirement != nullptr) {
        Breaches& breaches = breaches_[requirement];
        breaches.records +=
            !record || std::exchange(breaches.last_record, record) != record ? 1U : 0U;
    }
}

void Collector::mark(const FindingCounter::Counted& counted_as) {
    if (plots_ && counted_as.offends) {
        plots_->mark(counted_as.severity);
    }
}

const ListedFinding* Collector::first_failure() const {
    for (const ListedFinding& listing : findings_.listings()) {
        if (listing.disposition == Disposition::counting &&
            (options_.strict || listing.severity == Severity::error)) {
            return &listing;
        }
    }
    return nullptr;
}

CheckResult Collector::result() && {
    CheckResult result{.strict = options_.strict, .min_coverage = options_.min_coverage};
    sources_.fill_sources(result);
    std::move(findings_).settle(result);
    sources_.add_hints(result);
    for (const auto& [requirement, breaches] : breaches_) {
        result.requirements.push_back(use_of(*requirement, 0, breaches.records));
    }
    std::ranges::sort(result.requirements, {}, &RequirementUse::id);
    if (const std::uint64_t timed = stream_checker_.records_with_latency(); timed != 0) {
        result.requirements.push_back(
            use_of(*requirement_of(nullptr, info(StreamRule::latency).id, nullptr), timed, 0));
    }
    if (options_.shard) {
        result.shards.push_back(*options_.shard);
    }
    for (const CheckedInput& input : inputs_) {
        result.packets += input.packets;
    }
    result.inputs = std::move(inputs_);
    if (plots_) {
        plots_->move_into(result);
    }
    return result;
}

}  // namespace northmark::check_detail
