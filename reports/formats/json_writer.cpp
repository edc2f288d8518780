#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "reports/formats/escape.hpp"
#include "reports/formats/json.hpp"
#include "reports/formats/json_keys.hpp"
#include "reports/model/names.hpp"
#include "reports/model/totals.hpp"

namespace northmark {
namespace {

using JsonTexts = std::vector<std::string>;

/// The members of the outer levels get a line each, so that a finding can be found with grep.
bool has_lines(std::size_t depth) {
    return depth < 2;
}

std::string enclosed(char open, const JsonTexts& members, char close, std::size_t depth) {
    if (members.empty() || !has_lines(depth)) {
        return fmt::format("{}{}{}", open, fmt::join(members, ","), close);
    }
    const std::string line = '\n' + std::string(2 * depth, ' ');
    return fmt::format("{0}{1}  {2}{1}{3}", open, line, fmt::join(members, ',' + line + "  "),
                       close);
}

std::string scalar_text(const nlohmann::json& scalar) {
    return scalar.dump(-1, ' ', /*ensure_ascii=*/true);
}

/// Writes one object, key by key.
class KeyWriter {
public:
    explicit KeyWriter(std::size_t depth) : depth_(depth) {}

    template <typename Value>
    void operator()(const char* name, const Value& value) {
        add(name, json_of(value, depth_ + 1));
    }

    template <typename Value>
    void operator()(const char* name, const std::optional<Value>& value) {
        if (value) {
            (*this)(name, *value);
        }
    }

    template <typename Value>
    void newer(const char* name, const Value& value) {
        if (value != Value{}) {
            (*this)(name, value);
        }
    }

    template <typename Struct>
    void write_all(const Struct& value) {
        write_derived(value);
        reports_detail::json_keys(*this, value);
    }

    [[nodiscard]] std::string text() const { return enclosed('{', members_, '}', depth_); }

private:
    void add(const std::string& name, const std::string& json) {
        members_.push_back(json_of(name, depth_) + (has_lines(depth_) ? ": " : ":") + json);
    }

    // Keys that follow from the others, for scripts.
    template <typename Struct>
    void write_derived(const Struct& /*value*/) {}

    void write_derived(const ScenarioResult& scenario) { (*this)("outcome", outcome_of(scenario)); }

    void write_derived(const EditionCoverage& coverage) {
        (*this)("percent", total_of(coverage).percent());
    }

    void write_derived(const CheckResult& check) {
        KeyWriter categories(depth_ + 1);
        for (const auto& [category, total] : totals_by_category(check)) {
            KeyWriter key(depth_ + 2);
            key("edition", total.edition);
            key("records", total.records);
            key("blocks", total.blocks);
            categories.add(std::to_string(number_of(category)), key.text());
        }
        add("categories", categories.text());

        KeyWriter rules(depth_ + 1);
        for (const RuleTotal& total : totals_by_rule(check)) {
            KeyWriter key(depth_ + 2);
            key("severity", total.severity);
            key("count", total.counts.total());
            key.write_all(total.counts);
            rules.add(total.rule, key.text());
        }
        add("rules", rules.text());
    }

    template <typename Value>
    static std::string json_of(const Value& value, std::size_t depth) {
        if constexpr (std::is_integral_v<Value>) {
            return fmt::to_string(value);
        } else if constexpr (std::is_floating_point_v<Value>) {
            return scalar_text(value);
        } else if constexpr (NamedEnum<Value>) {
            return json_of(std::string(name_of(value)), depth);
        } else if constexpr (std::is_same_v<Value, Source> || std::is_same_v<Value, Version> ||
                             std::is_same_v<Value, Shard>) {
            return json_of(to_string(value), depth);
        } else {
            KeyWriter key(depth);
            key.write_all(value);
            return key.text();
        }
    }

    template <typename Value>
    static std::string json_of(const std::vector<Value>& values, std::size_t depth) {
        JsonTexts members;
        members.reserve(values.size());
        for (const Value& value : values) {
            members.push_back(json_of(value, depth + 1));
        }
        return enclosed('[', members, ']', depth);
    }

    static std::string json_of(const std::string& text, std::size_t /*depth*/) {
        return scalar_text(valid_utf8(text));
    }

    static std::string json_of(const Buffer& octets, std::size_t depth) {
        return json_of(to_hex(octets), depth);
    }

    static std::string json_of(Category category, std::size_t depth) {
        return json_of(number_of(category), depth);
    }

    static std::string json_of(std::chrono::nanoseconds duration, std::size_t depth) {
        return json_of(duration.count(), depth);
    }

    static std::string json_of(ReportTime time, std::size_t depth) {
        return json_of(time.time_since_epoch(), depth);
    }

    static std::string json_of(const std::map<std::string, PerformanceFigures>& zones,
                               std::size_t depth) {
        KeyWriter key(depth);
        for (const auto& [name, figures] : zones) {
            key.add(name, json_of(figures, depth + 1));
        }
        return key.text();
    }

    static std::string json_of(const RateTimeline::Bin& bin, std::size_t /*depth*/) {
        return fmt::format("[{},{},{},{}]", bin.index, bin.records, bin.errors, bin.warnings);
    }

    static std::string json_of(const PlanView::Cell& cell, std::size_t /*depth*/) {
        return fmt::format("[{},{},{}]", cell.east, cell.north, cell.count);
    }

    static std::string json_of(const RateTimeline& timeline, std::size_t depth) {
        KeyWriter key(depth);
        key("level", timeline.level());
        key("bins", timeline.bins());
        return key.text();
    }

    static std::string json_of(const PlanView& view, std::size_t depth) {
        KeyWriter key(depth);
        key("unit", view.unit());
        key("level", view.level());
        key("cells", view.cells());
        return key.text();
    }

    std::size_t depth_;
    JsonTexts members_;
};

}  // namespace

std::string to_json(const Report& report) {
    const Conclusion conclusion = conclude(report);
    std::vector<std::string> reasons;
    reasons.reserve(conclusion.objections.size());
    for (const FailureReason& objection : conclusion.objections) {
        reasons.push_back(objection.reason);
    }

    KeyWriter key(0);
    key("format", json_report_format);
    key("verdict", conclusion.verdict);
    key("reasons", reasons);
    key("errors", report.errors);
    key("merged", report.merged);
    if (!report.shard_jobs.empty()) {
        key("shard_jobs", report.shard_jobs);
    }
    if (report.check) {
        key.write_all(*report.check);
    }
    if (report.run) {
        key.write_all(*report.run);
    }
    if (!report.evaluations.empty()) {
        key("evaluation", report.evaluations.front());
        key.newer("further_evaluations",
                  std::vector(report.evaluations.begin() + 1, report.evaluations.end()));
    }
    return key.text() + '\n';
}

}  // namespace northmark
