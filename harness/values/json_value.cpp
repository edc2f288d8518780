#include "harness/values/json_value.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "harness/support/error.hpp"
#include "reports/formats/escape.hpp"

namespace northmark {
namespace {

/// Takes the events of nlohmann's parser.
class JsonTreeBuilder {
public:
    using Kind = JsonValue::Kind;

    JsonValue take_root() { return std::move(root_); }

    bool null() { return add({.kind = Kind::null}); }
    bool boolean(bool value) { return add({.kind = Kind::boolean, .number = value ? 1.0 : 0.0}); }
    bool number_integer(std::int64_t value) {
        return number_float(static_cast<double>(value), std::to_string(value));
    }
    bool number_unsigned(std::uint64_t value) {
        return number_float(static_cast<double>(value), std::to_string(value));
    }
    bool number_float(double value, const std::string& text) {
        return add({.kind = Kind::number, .text = text, .number = value});
    }
    bool string(std::string& text) { return add({.kind = Kind::string, .text = std::move(text)}); }
    static bool binary(nlohmann::json::binary_t& /*octets*/) { return false; }
    bool key(std::string& text) {
        key_ = std::move(text);
        return true;
    }
    bool start_object(std::size_t /*size*/) { return open(Kind::object); }
    bool start_array(std::size_t /*size*/) { return open(Kind::array); }
    bool end_object() { return end_array(); }
    bool end_array() {
        JsonValue finished = std::move(open_.back());
        open_.pop_back();
        key_ = std::move(finished.key);
        return add(std::move(finished));
    }

    static bool parse_error(std::size_t column, const std::string& /*token*/,
                            const std::exception& error) {
        constexpr std::size_t longest_cause = 160;
        std::string_view cause = error.what();
        const std::size_t dash = cause.find(" - ");
        cause.remove_prefix(dash == std::string_view::npos ? cause.find(' ') + 1 : dash + 3);
        throw Error(fmt::format("no valid JSON at column {}: {}", column,
                                terminal_safe(cause.substr(0, longest_cause))));
    }

private:
    bool open(Kind kind) {
        if (open_.size() == JsonValue::deepest_nesting) {
            throw Error(fmt::format("the JSON nests more than {} deep", open_.size()));
        }
        open_.push_back({.kind = kind, .key = std::exchange(key_, {})});
        return true;
    }

    bool add(JsonValue value) {
        value.key = std::exchange(key_, {});
        (open_.empty() ? root_ : open_.back().members.emplace_back()) = std::move(value);
        return true;
    }

    JsonValue root_;
    std::vector<JsonValue> open_;
    std::string key_;
};

}  // namespace

const JsonValue* JsonValue::find(std::string_view member_key) const {
    const auto found = std::ranges::find(members, member_key, &JsonValue::key);
    return found == members.end() ? nullptr : &*found;
}

bool mean_the_same(const JsonValue& model, const JsonValue& other) {
    if (model.kind != other.kind || model.members.size() != other.members.size()) {
        return false;
    }
    if (model.kind == JsonValue::Kind::array) {
        return std::ranges::equal(model.members, other.members, mean_the_same);
    }
    if (model.kind == JsonValue::Kind::object) {
        return std::ranges::all_of(model.members, [&](const JsonValue& member) {
            const JsonValue* namesake = other.find(member.key);
            return namesake != nullptr && mean_the_same(member, *namesake);
        });
    }
    // From here on, whole numbers that differ may have the same double.
    constexpr double first_inexact = 9007199254740992.0;
    const bool goes_by_text =
        model.kind == JsonValue::Kind::string || std::abs(model.number) >= first_inexact;
    return goes_by_text ? model.text == other.text : model.number == other.number;
}

JsonValue parse_json(std::string_view text) {
    JsonTreeBuilder builder;
    nlohmann::json::sax_parse(text, &builder);
    return builder.take_root();
}

}  // namespace northmark
