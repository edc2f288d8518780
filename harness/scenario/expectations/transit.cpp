#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "harness/scenario/expectations/field_values.hpp"
#include "harness/scenario/expectations/outcomes.hpp"
#include "harness/scenario/expectations/pairing.hpp"
#include "harness/values/text_format.hpp"
#include "reports/model/wording.hpp"

namespace northmark::scenarios {
namespace {

bool has_arrived(const Transit& transit) {
    return transit.output.has_value();
}

Duration latency_of(const Transit& transit) {
    return std::max(transit.output->time - transit.input.time, Duration{0});
}

Outcome nothing_paired(std::string expected, const Origin& origin, std::size_t sent,
                       const ExpectationContext& context) {
    const std::string& input = context.name_of(origin.channel);
    Outcome outcome = context.nothing_matched(std::move(expected));
    if (sent == 0) {
        outcome.observed = fmt::format("no record on {} is selected{}", input,
                                       origin.key.empty() ? "" : " and has the key");
        return outcome;
    }
    outcome.observed = fmt::format("none of {} on {} came out on {}{}", counted(sent, "record"),
                                   input, context.name_of(context.channel()),
                                   origin.key.empty() && !outcome.nearest.empty()
                                       ? " unchanged; a 'key' pairs by fields"
                                       : "");
    outcome.symptom = "lost";
    return outcome;
}

bool is_carried(const Value& sent, const Value& received, double tolerance) {
    const bool is_number = !sent.field().is_text() && !sent.field().is_hex();
    return is_number ? is_near(received, sent.number(), tolerance)
                     : spelling_of(sent) == spelling_of(received);
}

/// How the output fails to carry the input's values, if it does.
std::optional<std::string> mismatch(const std::vector<Value>& sent,
                                    const std::vector<Value>& received, double tolerance) {
    for (std::size_t index = 0; index < sent.size(); ++index) {
        if (index == received.size()) {
            return "absent where the input has " + describe(sent[index]);
        }
        if (!is_carried(sent[index], received[index], tolerance)) {
            return describe(received[index]) + " where the input has " + describe(sent[index]);
        }
    }
    if (!sent.empty() && received.size() > sent.size()) {
        return describe(received[sent.size()]) + " after the last value of the input";
    }
    return std::nullopt;
}

}  // namespace

Outcome evaluate(const Latency& latency, const ExpectationContext& context) {
    std::vector<Transit> transits = pair_records(latency.origin, context, context.window);
    const std::size_t sent = transits.size();
    const std::size_t lost = std::erase_if(transits, std::not_fn(has_arrived));
    std::vector<LatencyPoint> points;
    points.reserve(transits.size());
    for (const Transit& transit : transits) {
        points.push_back({transit.input.time, latency_of(transit)});
    }
    LatencySummary summary = summarize_latency(points);

    // On a socket the kernel stamps the arrival, however late the harness reads it.
    const bool is_stamped = context.scenario.channels[context.channel()].medium == Medium::network;
    const Duration slack = is_stamped ? Duration{0} : context.slack;
    Outcome outcome{.holds = true, .symptom = "slow"};
    for (const auto& [name, limit, measured] :
         {std::tuple("p50", latency.p50, summary.p50), std::tuple("p90", latency.p90, summary.p90),
          std::tuple("p99", latency.p99, summary.p99),
          std::tuple("max", latency.max, summary.max)}) {
        if (limit) {
            const char* comma = outcome.expected.empty() ? "" : ", ";
            outcome.expected +=
                fmt::format("{}{} at most {}", comma, name, format_duration(*limit));
            outcome.observed += fmt::format("{}{} {}", comma, name, format_duration(measured));
            // The plot shows the first limit that is broken, or else the last.
            if (outcome.holds) {
                summary.limit = limit;
                outcome.holds = measured <= *limit + slack;
            }
        }
    }
    if (transits.empty()) {
        return nothing_paired(outcome.expected, latency.origin, sent, context);
    }
    outcome.observed += " over " + counted(transits.size(), "record") +
                        (lost > 0 ? fmt::format("; {} did not come out", with_commas(lost)) : "");
    if (const auto doubtful = std::ranges::count_if(transits, &Transit::is_doubtful);
        doubtful > 0) {
        outcome.observed += fmt::format(
            "; {} may have been slower, as their keys repeat: add a time of day to 'key'",
            with_commas(static_cast<std::uint64_t>(doubtful)));
    }
    outcome.nearest = to_string(*std::ranges::max_element(transits, {}, latency_of)->output);
    outcome.latency = std::move(summary);
    return outcome;
}

Outcome evaluate(const Loss& loss, const ExpectationContext& context) {
    const std::vector<Transit> transits = pair_records(loss.origin, context, context.window);
    const auto lost =
        static_cast<std::uint64_t>(std::ranges::count_if(transits, std::not_fn(has_arrived)));
    const std::string expected =
        loss.largest_share > 0
            ? fmt::format("at most {:g}% lost", loss.largest_share * 100)
            : fmt::format("at most {} lost", counted(loss.most_records, "record"));
    if (lost == transits.size()) {
        return nothing_paired(expected, loss.origin, transits.size(), context);
    }
    const double share = static_cast<double>(lost) / static_cast<double>(transits.size());
    Outcome outcome{.holds = lost <= loss.most_records || share <= loss.largest_share,
                    .expected = expected,
                    .observed = fmt::format("{} of {} lost", with_commas(lost),
                                            counted(transits.size(), "record")),
                    .symptom = "lost"};
    if (!outcome.holds) {
        const TimedRecord& first = std::ranges::find_if_not(transits, has_arrived)->input;
        outcome.observed += "\nthe first was sent " + to_string(first);
        outcome.nearest = context.nearest_record({first.time, first.time});
    }
    return outcome;
}

Outcome evaluate(const Carries& carries, const ExpectationContext& context) {
    std::vector<Transit> transits = pair_records(carries.origin, context, context.window);
    const std::size_t sent = transits.size();
    std::erase_if(transits, std::not_fn(has_arrived));
    const std::string expected_of_all = "the output carries the values of its input";
    if (transits.empty()) {
        return nothing_paired(expected_of_all, carries.origin, sent, context);
    }
    std::uint64_t compared = 0;
    for (const FieldPair& field : carries.fields) {
        const double tolerance = tolerance_for(field.output.newest(), carries.tolerances);
        const std::string expected = field.output.text() + " carries " + field.input.text();
        const std::uint64_t compared_before = compared;
        for (const Transit& transit : transits) {
            const std::vector<Value> values = values_at(field.input, transit.input.record());
            const auto fault =
                mismatch(values, values_at(field.output, transit.output->record()), tolerance);
            if (fault) {
                return {.expected = expected,
                        .observed = *fault,
                        .nearest = to_string(*transit.output),
                        .symptom = field.output.text()};
            }
            compared += values.size();
        }
        if (compared == compared_before) {
            return {.expected = expected,
                    .observed = "no input that came out has " + field.input.text(),
                    .nearest = to_string(transits.front().input)};
        }
    }
    return {.holds = true,
            .expected = expected_of_all,
            .observed = counted(compared, "value") + " in " + counted(transits.size(), "record")};
}

}  // namespace northmark::scenarios
