#include <algorithm>

#include <fmt/core.h>

#include "harness/check/check.hpp"
#include "harness/scenario/expectations/field_values.hpp"
#include "harness/scenario/expectations/outcomes.hpp"
#include "harness/values/text_format.hpp"
#include "reports/model/verdict.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

bool meets(const FieldCondition& condition, const Value& value) {
    if (condition.text) {
        return spelling_of(value) == *condition.text;
    }
    return condition.near ? is_near(value, *condition.near, condition.tolerance)
                          : condition.bounds.contain(value.number());
}

std::string wording_of(const FieldCondition& condition) {
    const std::string& path = condition.path.text();
    if (condition.text) {
        return fmt::format("{} is \"{}\"", path, *condition.text);
    }
    if (!condition.near) {
        return fmt::format("{} is {}", path, to_string(condition.bounds));
    }
    return fmt::format(
        "{} is {}{}", path, *condition.near,
        condition.tolerance > 0 ? fmt::format(", give or take {}", condition.tolerance) : "");
}

/// What the record has instead, if it breaks the condition.
std::optional<std::string> breach_of(const FieldCondition& condition, const Record& record) {
    const std::vector<Value> values = values_at(condition.path, record);
    for (const Value& value : values) {
        if (!meets(condition, value)) {
            return describe(value);
        }
    }
    return values.empty() ? std::optional<std::string>("absent") : std::nullopt;
}

/// A file holds no time at which the system wrote a packet.
class UntimedPackets final : public PacketSource {
public:
    explicit UntimedPackets(PacketSource& packets) : packets_(packets) {}

    const Packet* next() override {
        const Packet* packet = packets_.next();
        if (packet == nullptr) {
            return nullptr;
        }
        current_ = *packet;
        current_.time.reset();
        return &current_;
    }

private:
    PacketSource& packets_;
    Packet current_;
};

/// Without datagrams, a decoder can count only blocks as its packets.
TimedPackets one_block_each(const TimedPackets& packets) {
    TimedPackets split;
    for (const TimedPacket& packet : packets) {
        BlockReader blocks(packet.payload);
        while (const auto block = blocks.next()) {
            split.push_back({packet.time, {block->octets.begin(), block->octets.end()}});
        }
    }
    return split;
}

}  // namespace

Outcome evaluate(const Conforms& conforms, const ExpectationContext& context) {
    CheckOptions options{.profile = conforms.profile,
                         .selection = context.expectation.selection,
                         .strict = conforms.strict,
                         .min_coverage = conforms.min_coverage,
                         .max_findings = conforms.max_findings,
                         .plots = false};
    const Channel& channel = context.scenario.channels[context.channel()];
    options.profile.editions.insert(options.profile.editions.end(), channel.editions.begin(),
                                    channel.editions.end());
    TimedPacketSource packets(context.evidence.channels[context.channel()].packets,
                              context.evidence.start, context.window);
    UntimedPackets untimed(packets);
    PacketSource& checked =
        channel.medium == Medium::file ? static_cast<PacketSource&>(untimed) : packets;
    CheckResult check = check_packets(checked, channel.name, *context.scenario.catalog, options);

    const Conclusion conclusion = conclude(check);
    Outcome outcome{.holds = conclusion.verdict == Verdict::pass,
                    .expected = conforms.strict ? "no error and no warning" : "no error",
                    .observed = counted(check.records, "record") + " checked"};
    if (check.records == 0 && conclusion.verdict != Verdict::fail) {
        return context.nothing_matched(outcome.expected + ", in one record or more");
    }
    for (const FailureReason& objection : conclusion.objections) {
        outcome.observed += "; " + objection.reason;
    }
    for (const FindingGroup& group : check.groups) {
        if (outcome.symptom.empty() && fails(check, group.severity, group.counts)) {
            outcome.symptom = group.rule + ' ' + group.path;
        }
    }
    outcome.check = std::move(check);
    return outcome;
}

Outcome evaluate(const Values& values, const ExpectationContext& context) {
    Outcome outcome{.holds = true};
    for (const FieldCondition& condition : values.conditions) {
        const std::string expected = wording_of(condition);
        std::uint64_t records = 0;
        std::uint64_t breaches = 0;
        std::string first_found;
        context.each_selected([&](const TimedRecord& seen, const Record& record) {
            if (record.edition().category() != condition.path.category()) {
                return;
            }
            ++records;
            const auto found = breach_of(condition, record);
            if (found && breaches++ == 0) {
                first_found = *found;
                outcome.nearest = to_string(seen);
            }
        });
        if (records == 0) {
            return context.nothing_matched(expected);
        }
        if (breaches > 0) {
            return {.expected = expected,
                    .observed = fmt::format("{}; {} of {} differ", first_found,
                                            with_commas(breaches), counted(records, "record")),
                    .nearest = outcome.nearest,
                    .symptom = condition.path.text()};
        }
        outcome.expected += (outcome.expected.empty() ? "" : "\n") + expected;
        outcome.observed = counted(records, "record");
    }
    return context.unless_damaged(outcome);
}

Outcome evaluate(const Decodes& decodes, const ExpectationContext& context) {
    DecoderOptions options = decodes.options;
    options.admits = [&](const Record& record) {
        return context.expectation.selection.admits(record);
    };
    const TimedPackets& packets = context.evidence.channels[decodes.input].packets;
    const bool has_datagrams = context.scenario.channels[decodes.input].has_datagrams();
    const TimedPackets blocks = has_datagrams ? TimedPackets() : one_block_each(packets);
    TimedPacketSource sent(has_datagrams ? packets : blocks);
    const DecoderComparison comparison =
        compare_decoder(sent, context.editions[decodes.input],
                        context.evidence.channels[context.channel()].text, options);
    Outcome outcome{
        .holds = comparison.agrees(),
        .expected = "every value printed as it was sent",
        .observed = fmt::format("{} of {} compared", counted(comparison.values, "value"),
                                counted(comparison.records, "record"))};
    if (comparison.unreadable) {
        outcome.observed += "\nthe output is unreadable: " + *comparison.unreadable;
    }
    constexpr std::size_t most_listed = 500;
    const std::span all(comparison.disagreements);
    for (const Disagreement& disagreement : all.first(std::min(all.size(), most_listed))) {
        outcome.observed += '\n' + disagreement.message();
    }
    if (all.size() > most_listed) {
        outcome.observed += "\nand " + counted(all.size() - most_listed, "more disagreement");
    }
    if (!comparison.disagreements.empty()) {
        outcome.symptom = comparison.disagreements.front().path;
    }
    return outcome;
}

}  // namespace northmark::scenarios
