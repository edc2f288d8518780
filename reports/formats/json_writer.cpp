#include <nlohmann/json.hpp>

#include "reports/formats/escape.hpp"
#include "reports/formats/json.hpp"
#include "reports/formats/json_keys.hpp"
#include "reports/model/names.hpp"
#include "reports/model/totals.hpp"

namespace northmark {
namespace {

using OrderedJson = nlohmann::ordered_json;

/// Sets the keys of one object.
class KeyWriter {
public:
    explicit KeyWriter(OrderedJson& object) : object_(object) {}

    template <typename Value>
    void operator()(const char* name, const Value& value) {
        object_[name] = json_of(value);
    }

    template <typename Value>
    void operator()(const char* name, const std::optional<Value>& value) {
        if (value) {
            (*this)(name, *value);
        }
    }

    template <typename Struct>
    void write_all(const Struct& value) {
        write_derived(value);
        detail::json_keys(*this, value);
    }

private:
    // Keys that follow from the others, for scripts.
    template <typename Struct>
    void write_derived(const Struct& /*value*/) {}

    void write_derived(const ScenarioResult& scenario) { (*this)("outcome", outcome_of(scenario)); }

    void write_derived(const EditionCoverage& coverage) {
        (*this)("percent", total_of(coverage).percent());
    }

    void write_derived(const CheckResult& check) {
        OrderedJson categories = OrderedJson::object();
        for (const auto& [category, total] : totals_by_category(check)) {
            KeyWriter key(categories[std::to_string(number_of(category))]);
            key("edition", total.edition);
            key("records", total.records);
            key("blocks", total.blocks);
        }
        object_["categories"] = std::move(categories);

        OrderedJson rules = OrderedJson::object();
        for (const RuleTotal& total : totals_by_rule(check)) {
            KeyWriter key(rules[valid_utf8(total.rule)]);
            key("severity", total.severity);
            key("count", total.counts.total());
            key.write_all(total.counts);
        }
        object_["rules"] = std::move(rules);
    }

    template <typename Value>
    static OrderedJson json_of(const Value& value) {
        if constexpr (std::is_arithmetic_v<Value>) {
            return value;
        } else if constexpr (NamedEnum<Value>) {
            return name_of(value);
        } else {
            OrderedJson object = OrderedJson::object();
            KeyWriter(object).write_all(value);
            return object;
        }
    }

    template <typename Value>
    static OrderedJson json_of(const std::vector<Value>& values) {
        OrderedJson array = OrderedJson::array();
        for (const Value& value : values) {
            array.push_back(json_of(value));
        }
        return array;
    }

    static OrderedJson json_of(const std::string& text) { return valid_utf8(text); }
    static OrderedJson json_of(const Buffer& octets) { return to_hex(octets); }
    static OrderedJson json_of(Category category) { return number_of(category); }
    static OrderedJson json_of(Source source) { return to_string(source); }
    static OrderedJson json_of(Version version) { return to_string(version); }
    static OrderedJson json_of(Shard shard) { return to_string(shard); }
    static OrderedJson json_of(std::chrono::nanoseconds duration) { return duration.count(); }
    static OrderedJson json_of(ReportTime time) { return time.time_since_epoch().count(); }

    static OrderedJson json_of(const RateTimeline& timeline) {
        OrderedJson bins = OrderedJson::array();
        for (const RateTimeline::Bin& bin : timeline.bins()) {
            bins.push_back({bin.index, bin.records, bin.errors, bin.warnings});
        }
        return {{"level", timeline.level()}, {"bins", std::move(bins)}};
    }

    static OrderedJson json_of(const PlanView& view) {
        OrderedJson cells = OrderedJson::array();
        for (const PlanView::Cell& cell : view.cells()) {
            cells.push_back({cell.east, cell.north, cell.count});
        }
        return {
            {"unit", name_of(view.unit())}, {"level", view.level()}, {"cells", std::move(cells)}};
    }

    OrderedJson& object_;
};

std::string on_one_line(const OrderedJson& value) {
    return value.dump(-1, ' ', /*ensure_ascii=*/true);
}

/// A line for each member of the outer `levels`, so that a finding can be found with grep.
std::string laid_out(const OrderedJson& value, unsigned levels, const std::string& indent) {
    if (levels == 0 || !value.is_structured() || value.empty()) {
        return on_one_line(value);
    }
    const std::string inner = indent + "  ";
    std::string text = value.is_object() ? "{" : "[";
    for (const auto& member : value.items()) {
        text += text.size() > 1 ? ",\n" : "\n";
        text += inner;
        text += value.is_object() ? on_one_line(member.key()) + ": " : "";
        text += laid_out(member.value(), levels - 1, inner);
    }
    return text + '\n' + indent + (value.is_object() ? '}' : ']');
}

}  // namespace

std::string to_json(const Report& report) {
    const Judgement judgement = judge(report);
    std::vector<std::string> reasons;
    reasons.reserve(judgement.objections.size());
    for (const Objection& objection : judgement.objections) {
        reasons.push_back(objection.reason);
    }

    OrderedJson root;
    KeyWriter key(root);
    key("format", json_report_format);
    key("verdict", judgement.verdict);
    key("reasons", reasons);
    key("errors", report.errors);
    key("merged", report.merged);
    if (report.check) {
        key.write_all(*report.check);
    }
    if (report.run) {
        key.write_all(*report.run);
    }
    return laid_out(root, 2, "") + '\n';
}

}  // namespace northmark
