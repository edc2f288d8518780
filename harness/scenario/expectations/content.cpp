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

Ruling rule_on(const Conforms& conforms, const Hearing& hearing) {
    CheckOptions options{.profile = conforms.profile,
                         .selection = hearing.expectation.selection,
                         .strict = conforms.strict,
                         .min_coverage = conforms.min_coverage,
                         .max_findings = conforms.max_findings,
                         .plots = false};
    const Channel& channel = hearing.scenario.channels[hearing.channel()];
    options.profile.editions.insert(options.profile.editions.end(), channel.editions.begin(),
                                    channel.editions.end());
    TimedPacketSource packets(hearing.evidence.channels[hearing.channel()].packets,
                              hearing.evidence.start, hearing.window);
    UntimedPackets untimed(packets);
    PacketSource& checked =
        channel.medium == Medium::file ? static_cast<PacketSource&>(untimed) : packets;
    CheckResult check = check_packets(checked, channel.name, *hearing.scenario.catalog, options);

    const Judgement judgement = judge(check);
    Ruling ruling{.holds = judgement.verdict == Verdict::pass,
                  .expected = conforms.strict ? "no error and no warning" : "no error",
                  .observed = counted(check.records, "record") + " checked"};
    if (check.records == 0 && judgement.verdict != Verdict::fail) {
        return hearing.nothing_matched(ruling.expected + ", in one record or more");
    }
    for (const Objection& objection : judgement.objections) {
        ruling.observed += "; " + objection.reason;
    }
    for (const FindingGroup& group : check.groups) {
        if (ruling.symptom.empty() && fails(check, group.severity, group.counts)) {
            ruling.symptom = group.rule + ' ' + group.path;
        }
    }
    ruling.check = std::move(check);
    return ruling;
}

Ruling rule_on(const Values& values, const Hearing& hearing) {
    Ruling ruling{.holds = true};
    for (const FieldCondition& condition : values.conditions) {
        const std::string expected = wording_of(condition);
        std::uint64_t records = 0;
        std::uint64_t breaches = 0;
        std::string first_found;
        hearing.each_selected([&](const Sighting& sighting, const Record& record) {
            if (record.edition().category() != condition.path.category()) {
                return;
            }
            ++records;
            const auto found = breach_of(condition, record);
            if (found && breaches++ == 0) {
                first_found = *found;
                ruling.nearest = to_string(sighting);
            }
        });
        if (records == 0) {
            return hearing.nothing_matched(expected);
        }
        if (breaches > 0) {
            return {.expected = expected,
                    .observed = fmt::format("{}; {} of {} differ", first_found,
                                            with_commas(breaches), counted(records, "record")),
                    .nearest = ruling.nearest,
                    .symptom = condition.path.text()};
        }
        ruling.expected += (ruling.expected.empty() ? "" : "\n") + expected;
        ruling.observed = counted(records, "record");
    }
    return hearing.unless_damaged(ruling);
}

Ruling rule_on(const Decodes& decodes, const Hearing& hearing) {
    DecoderOptions options = decodes.options;
    options.admits = [&](const Record& record) {
        return hearing.expectation.selection.admits(record);
    };
    const TimedPackets& packets = hearing.evidence.channels[decodes.input].packets;
    const bool has_datagrams = hearing.scenario.channels[decodes.input].has_datagrams();
    const TimedPackets blocks = has_datagrams ? TimedPackets() : one_block_each(packets);
    TimedPacketSource sent(has_datagrams ? packets : blocks);
    const DecoderComparison comparison =
        compare_decoder(sent, hearing.editions[decodes.input],
                        hearing.evidence.channels[hearing.channel()].text, options);
    Ruling ruling{.holds = comparison.agrees(),
                  .expected = "every value printed as it was sent",
                  .observed = fmt::format("{} of {} compared", counted(comparison.values, "value"),
                                          counted(comparison.records, "record"))};
    if (comparison.unreadable) {
        ruling.observed += "\nthe output is unreadable: " + *comparison.unreadable;
    }
    constexpr std::size_t most_listed = 500;
    const std::span all(comparison.disagreements);
    for (const Disagreement& disagreement : all.first(std::min(all.size(), most_listed))) {
        ruling.observed += '\n' + disagreement.message();
    }
    if (all.size() > most_listed) {
        ruling.observed += "\nand " + counted(all.size() - most_listed, "more disagreement");
    }
    if (!comparison.disagreements.empty()) {
        ruling.symptom = comparison.disagreements.front().path;
    }
    return ruling;
}

}  // namespace northmark::scenarios
