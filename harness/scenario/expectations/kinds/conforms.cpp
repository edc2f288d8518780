#include <fmt/core.h>

#include "harness/check/live_check.hpp"
#include "harness/scenario/expectations/kind.hpp"
#include "harness/scenario/expectations/profile_entry.hpp"
#include "reports/model/verdict.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

/// The stream rules that the scenario's own input breaks, because its times are not rewritten.
std::vector<std::string> rules_broken_by_input(const Scenario& scenario) {
    std::vector<std::string> rules;
    for (const Stream& stream : scenario.streams) {
        if (stream.rewriting.restamp || std::holds_alternative<PlainFile>(stream.source)) {
            continue;
        }
        rules.emplace_back("stream.latency");
        if (stream.schedule.loops != 1) {
            rules.insert(rules.end(),
                         {"stream.time-order", "stream.duplicate", "stream.redundant-feed"});
        }
    }
    return rules;
}

class Conforms final : public Evaluation {
public:
    explicit Conforms(const ExpectationText& text)
        : options_{.selection = text.expectation.filter.selection,
                   .strict = text.reader.settings.strict,
                   .max_findings = text.reader.settings.max_findings,
                   .plots = false} {
        if (!text.node.is_map()) {
            text.require_true();
            return;
        }
        const YamlFields fields = text.fields();
        if (const YamlNode* profile = fields.find("profile")) {
            options_.profile = read_profile_at(*profile, text.reader);
        }
        if (const YamlNode* strict = fields.find("strict")) {
            options_.strict = strict->boolean() || options_.strict;
        }
        if (const YamlNode* coverage = fields.find("min_coverage")) {
            options_.min_coverage = coverage->fraction() * 100;
        }
    }

    void preview(const Packet& packet) override { check_->preview(packet); }

    void take_output_packet(const Packet& packet, Duration time) override {
        if (window().contains(time)) {
            check_->take(packet);
        }
    }

    std::optional<std::string> certain_failure(Duration /*now*/) override {
        const auto finding = check_->first_failure();
        if (!finding) {
            return std::nullopt;
        }
        return fmt::format("{} in packet {}: {}{}{}", finding->rule, finding->packet.value_or(0),
                           finding->path, finding->path.empty() ? "" : ": ", finding->message);
    }

    Outcome finish() override {
        CheckResult check = check_->result();
        const Conclusion conclusion = conclude(check);
        Outcome outcome{.holds = conclusion.verdict == Verdict::pass,
                        .expected = options_.strict ? "no error and no warning" : "no error",
                        .observed = counted(check.records, "record") + " checked"};
        if (check.records == 0 && conclusion.verdict != Verdict::fail) {
            return context().nothing_matched(outcome.expected + ", in one record or more");
        }
        for (const FailureReason& reason : conclusion.objections) {
            outcome.observed += "; " + reason.reason;
        }
        std::uint64_t warnings = 0;
        for (const FindingGroup& group : check.groups) {
            warnings += group.severity == Severity::warning ? group.counts.counting : 0;
            if (outcome.symptom.empty() && fails(check, group.severity, group.counts)) {
                outcome.symptom = group.rule + ' ' + group.path;
            }
        }
        if (outcome.holds) {
            outcome.observed += ", " + counted(warnings, "warning");
        }
        outcome.check = std::move(check);
        return outcome;
    }

private:
    void prepare() override {
        Profile& profile = options_.profile;
        const Channel& channel = context().channel();
        profile.editions.insert(profile.editions.end(), channel.editions.begin(),
                                channel.editions.end());
        const auto unless_stated = [&](const std::string& rule, std::optional<Severity> severity) {
            if (std::ranges::none_of(profile.severities, [&](const SeverityChange& change) {
                    return change.rule.matches(rule);
                })) {
                profile.severities.push_back({{rule}, severity});
            }
        };
        // A block that cannot be checked must not pass.
        unless_stated("category.unknown", Severity::error);
        for (const std::string& rule : rules_broken_by_input(context().scenario)) {
            unless_stated(rule, std::nullopt);
        }
        check_ = std::make_shared<LiveCheck>(channel.name, *context().scenario.catalog, options_);
    }

    CheckOptions options_;
    std::shared_ptr<LiveCheck> check_;
};

}  // namespace

ExpectationKind conforms_kind() {
    return {"conforms",
            Subject::records,
            false,
            {{"conforms", {"profile", "strict", "min_coverage"}}},
            read_as<Conforms>};
}

}  // namespace northmark::scenarios
