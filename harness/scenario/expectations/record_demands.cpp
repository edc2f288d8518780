#include <algorithm>

#include "harness/scenario/expectations/demands.hpp"

namespace northmark::scenarios {
namespace {

void require_true(const YamlNode& node) {
    if (!node.boolean()) {
        node.fail("this can only be true; leave the expectation out instead");
    }
}

Bounds bounds_in(const YamlNode& node, const YamlFields& fields) {
    Bounds bounds;
    if (const YamlNode* min = fields.find("min")) {
        bounds.min = min->number();
    }
    if (const YamlNode* max = fields.find("max")) {
        bounds.max = max->number();
    }
    if (!bounds.min && !bounds.max) {
        node.fail("this needs 'min' or 'max'");
    }
    if (bounds.max && bounds.min > bounds.max) {
        node.fail("'min' is above 'max'");
    }
    return bounds;
}

Bounds bounds_of_amount(const YamlNode& node, const YamlFields& fields) {
    const Bounds bounds = bounds_in(node, fields);
    if (bounds.min.value_or(0) < 0 || bounds.max.value_or(0) < 0) {
        node.fail("a bound cannot be negative here");
    }
    if (bounds.min == 0.0 && !bounds.max) {
        node.fail("'min: 0' alone can never fail");
    }
    return bounds;
}

FieldCondition read_condition(const YamlEntry& entry, const Reader& reader) {
    FieldCondition condition{.path = reader.element(entry.key)};
    const Field& field = held_by(condition.path.newest());
    if (field.is_text() || field.is_hex()) {
        const std::string& text = entry.value.text();
        condition.text = text.substr(0, text.find_last_not_of(' ') + 1);
        return condition;
    }
    if (!entry.value.is_map()) {
        condition.near = entry.value.number();
        return condition;
    }
    const YamlFields fields = entry.value.fields(keys_of("value"));
    if (const YamlNode* near = fields.find("near")) {
        refuse_keys(fields, {"min", "max"}, "does not go with 'near'");
        condition.near = near->number();
        condition.tolerance = positive_number(fields.required("tolerance"));
    } else {
        refuse_keys(fields, {"tolerance"}, "needs 'near'");
        condition.bounds = bounds_in(entry.value, fields);
    }
    return condition;
}

Profile read_profile(const YamlNode& node, const Reader& reader) {
    if (node.is_map()) {
        return profile_from(node, reader.catalog());
    }
    const std::string& path = reader.scenario.profile_files.emplace_back(reader.path(node));
    return node.parsed([&](const std::string& /*written*/) {
        return reader.settings.opens_files ? load_profile(path, reader.catalog()) : Profile{};
    });
}

}  // namespace

ExpectationKind read_conforms(const ExpectationText& text) {
    const ScenarioSettings& settings = text.reader.settings;
    Conforms conforms{.strict = settings.strict, .max_findings = settings.max_findings};
    if (!text.node.is_map()) {
        require_true(text.node);
        return conforms;
    }
    const YamlFields fields = text.node.fields(keys_of("conforms"));
    if (const YamlNode* profile = fields.find("profile")) {
        conforms.profile = read_profile(*profile, text.reader);
    }
    if (const YamlNode* strict = fields.find("strict")) {
        conforms.strict = strict->boolean() || conforms.strict;
    }
    if (const YamlNode* coverage = fields.find("min_coverage")) {
        conforms.min_coverage = coverage->fraction() * 100;
    }
    return conforms;
}

ExpectationKind read_count(const ExpectationText& text) {
    if (text.node.is_map()) {
        return Count{bounds_of_amount(text.node, text.node.fields(keys_of("count")))};
    }
    const auto records = static_cast<double>(text.node.integer());
    return Count{{records, records}};
}

ExpectationKind read_rate(const ExpectationText& text) {
    const YamlFields fields = text.node.fields(keys_of("rate"));
    Rate rate{.records_per_second = bounds_of_amount(text.node, fields)};
    if (const YamlNode* each = fields.find("each")) {
        rate.each = time_at(*each);
        if (rate.each < std::chrono::milliseconds{1}) {
            each->fail_expecting("1ms or more");
        }
    }
    return rate;
}

ExpectationKind read_appears(const ExpectationText& text) {
    if (!text.node.is_map()) {
        require_true(text.node);
        return Appears{};
    }
    const YamlNode& by = text.node.fields(keys_of("appears")).required("by");
    Window& window = text.expectation.window;
    if (window.until || time_at(by) <= window.from.value_or(Duration{0})) {
        by.fail("'by' takes the place of 'until', and must come after 'from'");
    }
    window.until = time_at(by);
    return Appears{};
}

ExpectationKind read_never(const ExpectationText& text) {
    require_true(text.node);
    return Never{};
}

ExpectationKind read_order(const ExpectationText& text) {
    if (text.node.is_map()) {
        const YamlFields fields = text.node.fields(keys_of("order"));
        return Ascending{text.reader.element(fields.required("by")),
                         text.reader.elements(fields.find("per"))};
    }
    InOrder order;
    for (const YamlNode& step : text.node.items()) {
        order.steps.push_back(text.reader.expression(step));
    }
    if (order.steps.size() < 2) {
        text.node.fail("an order needs two steps or more");
    }
    return order;
}

ExpectationKind read_values(const ExpectationText& text) {
    Values values;
    for (const YamlEntry& entry : text.node.entries()) {
        values.conditions.push_back(read_condition(entry, text.reader));
    }
    if (values.conditions.empty()) {
        text.node.fail("name a field and its value, as in {I010/042/X: 120}");
    }
    return values;
}

ExpectationKind read_period(const ExpectationText& text) {
    const YamlFields fields = text.node.fields(keys_of("period"));
    return Period{.every = positive_time(fields.required("every")),
                  .tolerance = time_at(fields.required("tolerance")),
                  .per = text.reader.elements(fields.find("per"))};
}

ExpectationKind read_alive(const ExpectationText& text) {
    require_true(text.node);
    return Alive{};
}

ExpectationKind read_recovers(const ExpectationText& text) {
    const YamlFields fields = text.node.fields(keys_of("recovers"));
    Recovers recovers{.within = positive_time(fields.required("within"))};
    if (const YamlNode* after = fields.find("after")) {
        std::ranges::transform(after->one_or_more(), std::back_inserter(recovers.after), time_at);
        return recovers;
    }
    for (const Stream& stream : text.reader.scenario.streams) {
        for (const auto& [fault, place] : stream.faults) {
            if (fault.kind == Impairment::Kind::outage &&
                text.expectation.window.contains(*fault.until)) {
                recovers.after.push_back(*fault.until);
            }
        }
    }
    if (recovers.after.empty()) {
        text.node.fail("no stream has an outage to recover from; give the time with 'after'");
    }
    return recovers;
}

}  // namespace northmark::scenarios
