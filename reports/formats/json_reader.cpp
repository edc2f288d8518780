#include <algorithm>
#include <limits>
#include <tuple>
#include <utility>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "reports/formats/escape.hpp"
#include "reports/formats/json.hpp"
#include "reports/formats/json_keys.hpp"
#include "reports/model/names.hpp"
#include "reports/model/totals.hpp"

namespace northmark {
namespace {

/// A value in the report, which knows its place there.
class ValueReader {
public:
    ValueReader(const nlohmann::json& value, std::string place)
        : value_(value), place_(std::move(place)) {}

    [[nodiscard]] bool has(const std::string& name) const { return value_.contains(name); }

    [[nodiscard]] ValueReader member(const std::string& name) const {
        require(value_.is_object(), "an object");
        const std::string place = place_.empty() ? name : place_ + '.' + name;
        if (!has(name)) {
            throw ReportError(fmt::format("the key {} is missing", terminal_safe(place)));
        }
        return {value_.at(name), place};
    }

    template <typename Value>
    void operator()(const char* name, Value& value) const {
        member(name).read(value);
    }

    template <typename Value>
    void operator()(const char* name, std::optional<Value>& value) const {
        if (has(name)) {
            member(name).read(value.emplace());
        }
    }

    template <typename Value>
    void newer(const char* name, Value& value) const {
        if (has(name)) {
            member(name).read(value);
        }
    }

    template <typename Value>
    [[nodiscard]] Value as() const {
        Value value{};
        read(value);
        return value;
    }

private:
    void require(bool holds, std::string_view expected) const {
        if (!holds) {
            throw ReportError(fmt::format("{} must be {}", terminal_safe(place_), expected));
        }
    }

    [[nodiscard]] ValueReader element(std::size_t index) const {
        return {value_.at(index), fmt::format("{}[{}]", place_, index)};
    }

    template <std::integral Number>
    [[nodiscard]] Number number_within(Number least, Number most) const {
        const auto fits = [&](auto number) {
            return std::cmp_greater_equal(number, least) && std::cmp_less_equal(number, most);
        };
        const bool holds = value_.is_number_unsigned()
                               ? fits(value_.get<std::uint64_t>())
                               : value_.is_number_integer() && fits(value_.get<std::int64_t>());
        if (!holds) {
            require(false, fmt::format("a whole number from {} to {}", least, most));
        }
        return value_.get<Number>();
    }

    template <typename Value>
    void read_text(Value& value, std::optional<Value> (*parse)(std::string_view),
                   std::string_view expected) const {
        auto parsed = parse(as<std::string>());
        require(parsed.has_value(), expected);
        value = std::move(*parsed);
    }

    template <typename Value>
    void read(Value& value) const {
        if constexpr (std::is_integral_v<Value>) {
            using Limits = std::numeric_limits<Value>;
            value = number_within(Limits::min(), Limits::max());
        } else if constexpr (NamedEnum<Value>) {
            const auto names = names_of(value);
            const auto name = std::ranges::find(names, as<std::string>());
            require(name != names.end(), fmt::format("one of: {}", fmt::join(names, ", ")));
            value = static_cast<Value>(name - names.begin());
        } else {
            reports_detail::json_keys(*this, value);
        }
    }

    template <typename Value>
    void read(std::vector<Value>& values) const {
        require(value_.is_array(), "an array");
        for (std::size_t index = 0; index < value_.size(); ++index) {
            values.push_back(element(index).as<Value>());
        }
    }

    void read(std::map<std::string, PerformanceFigures>& zones) const {
        require(value_.is_object(), "an object");
        for (const auto& [name, figures] : value_.items()) {
            ValueReader(figures, place_ + '.' + name).read(zones[name]);
        }
    }

    void read(bool& flag) const {
        require(value_.is_boolean(), "true or false");
        flag = value_.get<bool>();
    }
    void read(double& number) const {
        require(value_.is_number(), "a number");
        number = value_.get<double>();
    }
    void read(std::string& text) const {
        require(value_.is_string(), "a string");
        text = value_.get<std::string>();
    }
    void read(Buffer& octets) const { read_text(octets, from_hex, "hex digits"); }
    void read(Source& source) const { read_text(source, parse_source, "SAC/SIC, such as 0/7"); }
    void read(Version& version) const { read_text(version, parse_version, "an edition, as 1.1"); }
    void read(Shard& shard) const { read_text(shard, parse_shard, "a shard, such as 2/4"); }
    void read(Category& category) const { category = Category{as<std::uint8_t>()}; }
    void read(std::chrono::nanoseconds& duration) const {
        duration = std::chrono::nanoseconds(as<std::int64_t>());
    }
    void read(ReportTime& time) const { time = ReportTime(as<std::chrono::nanoseconds>()); }

    /// The rows of an array of at most `most` arrays, each of `width` values.
    [[nodiscard]] std::vector<ValueReader> rows(std::size_t most, std::size_t width) const {
        require(value_.is_array() && value_.size() <= most,
                fmt::format("an array of at most {} entries", most));
        const std::string expected = fmt::format("an array of {} numbers", width);
        std::vector<ValueReader> rows;
        for (std::size_t index = 0; index < value_.size(); ++index) {
            const ValueReader& row = rows.emplace_back(element(index));
            row.require(row.value_.is_array() && row.value_.size() == width, expected);
        }
        return rows;
    }

    void read(RateTimeline& timeline) const {
        const unsigned level = member("level").number_within(0U, RateTimeline::max_level);
        const std::int64_t last =
            std::numeric_limits<std::int64_t>::max() / RateTimeline(level, {}).bin_width().count();
        std::vector<RateTimeline::Bin> bins;
        for (const ValueReader& row : member("bins").rows(RateTimeline::max_bins, 4)) {
            bins.push_back({.index = row.element(0).number_within(-last - 1, last),
                            .records = row.element(1).as<std::uint64_t>(),
                            .errors = row.element(2).as<std::uint64_t>(),
                            .warnings = row.element(3).as<std::uint64_t>()});
        }
        timeline = RateTimeline(level, bins);
    }

    void read(PlanView& view) const {
        const unsigned level = member("level").number_within(0U, PlanView::max_level);
        const std::int32_t last = (1 << PlanView::max_level) >> level;
        std::vector<PlanView::Cell> cells;
        for (const ValueReader& row : member("cells").rows(PlanView::max_cells, 3)) {
            cells.push_back({.east = row.element(0).number_within(-last, last),
                             .north = row.element(1).number_within(-last, last),
                             .count = row.element(2).as<std::uint32_t>()});
        }
        view = PlanView(member("unit").as<PlanUnit>(), level, cells);
    }

    const nlohmann::json& value_;
    std::string place_;
};

/// The parser would take memory for each level and value before it finds the text to be faulty.
void refuse_oversized_tree(std::string_view text) {
    constexpr int deepest = 32;
    constexpr std::size_t most_values = 4'000'000;
    std::size_t values = 0;
    int depth = 0;
    bool in_string = false;
    for (std::size_t index = 0; index < text.size(); ++index) {
        const char character = text[index];
        if (character == '\\') {
            ++index;
        } else if (character == '"') {
            in_string = !in_string;
        } else if (!in_string && (character == ']' || character == '}')) {
            --depth;
        } else if (!in_string && (character == '[' || character == '{') && ++depth > deepest) {
            throw ReportError(fmt::format("it nests deeper than {} levels", deepest));
        }
        const bool opens_value = character == ',' || character == '[' || character == '{';
        if (!in_string && opens_value && ++values > most_values) {
            throw ReportError(fmt::format("it holds more than {} values", most_values));
        }
    }
}

nlohmann::json parse_report_text(std::string_view text) {
    if (text.size() > max_json_report_size) {
        throw ReportError(fmt::format("it is larger than {} MiB", max_json_report_size >> 20U));
    }
    refuse_oversized_tree(text);
    try {
        return nlohmann::json::parse(text);
    } catch (const nlohmann::json::exception& error) {
        constexpr std::size_t longest = 200;
        const std::string_view what = error.what();
        const std::string_view cause = what.substr(what.find("] ") + 2, longest);
        throw ReportError("it is not JSON: " + terminal_safe(cause));
    }
}

void verify_derived_keys(const ValueReader& root, const Report& report) {
    const auto stated = root.member("verdict").as<Verdict>();
    const Verdict verdict = conclude(report).verdict;
    // Release 0.1.0, which wrote no requirements, let a check of mostly unknown blocks pass.
    const bool was_lenient = stated == Verdict::pass && verdict == Verdict::unable &&
                             !root.has("requirements") && report.check &&
                             report.check->records > 0 && report.errors.empty();
    if (stated != verdict && !was_lenient) {
        throw ReportError(fmt::format("its verdict is '{}', but its content gives '{}'",
                                      name_of(stated), name_of(verdict)));
    }
    if (!report.check) {
        return;
    }
    for (const RuleTotal& total : totals_by_rule(*report.check)) {
        const ValueReader rule = root.member("rules").member(total.rule);
        if (rule.member("count").as<std::uint64_t>() != total.counts.total()) {
            throw ReportError(fmt::format("the count of {} is not the sum of its groups",
                                          terminal_safe(total.rule)));
        }
    }
}

}  // namespace

Report report_from_json(std::string_view text) {
    const nlohmann::json json = parse_report_text(text);
    const ValueReader root(json, "");
    if (!root.has("format") || !root.has("verdict")) {
        throw ReportError("it is no Northmark report: those have the keys format and verdict");
    }
    if (const auto format = root.member("format").as<unsigned>(); format != json_report_format) {
        throw ReportError(fmt::format("it has format {}, and this Northmark reads format {}",
                                      format, json_report_format));
    }

    Report report;
    root("errors", report.errors);
    root("merged", report.merged);
    root.newer("shard_jobs", report.shard_jobs);
    if (root.has("records")) {
        report.check = root.as<CheckResult>();
    }
    if (root.has("scenarios")) {
        report.run = root.as<RunResult>();
    }
    if (root.has("evaluation")) {
        report.evaluations.push_back(root.member("evaluation").as<EvaluationResult>());
        root.newer("further_evaluations", report.evaluations);
    }
    verify_derived_keys(root, report);
    return report;
}

}  // namespace northmark
