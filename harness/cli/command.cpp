#include "harness/cli/command.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

#include <fmt/core.h>

#include "northmark/codec/numbers.hpp"

namespace northmark::cli {
namespace {

std::vector<Command>& command_registry() {
    static std::vector<Command> registry;
    return registry;
}

template <typename Number>
std::optional<Number> parse_amount(const std::string& text) {
    return text.starts_with('-') ? std::nullopt : parse_number<Number>(text);
}

template <typename Parse>
auto convert_option(const Arguments& arguments, const std::string& option, Parse parse,
                    std::string_view expected) -> decltype(parse(option)) {
    const auto text = arguments.text(option);
    if (!text) {
        return std::nullopt;
    }
    const auto converted = parse(*text);
    if (!converted) {
        throw Error(fmt::format("--{} takes {}, not '{}'", option, expected, *text));
    }
    return converted;
}

}  // namespace

std::map<std::string, std::vector<std::string>> Arguments::all_given() const {
    std::map<std::string, std::vector<std::string>> given;
    for (const auto& [option, stored] : options_) {
        std::vector<std::string>& values = given[option];
        if (const auto* several = boost::any_cast<std::vector<std::string>>(&stored.value())) {
            values = *several;
        } else if (const auto* one = boost::any_cast<std::string>(&stored.value());
                   one != nullptr && !one->empty()) {
            values.push_back(*one);
        }
    }
    return given;
}

bool Arguments::has(const std::string& option) const {
    return options_.count(option) != 0;
}

std::optional<std::string> Arguments::text(const std::string& option) const {
    if (!has(option)) {
        return std::nullopt;
    }
    return options_[option].as<std::string>();
}

std::vector<std::string> Arguments::texts(const std::string& option) const {
    if (!has(option)) {
        return {};
    }
    return options_[option].as<std::vector<std::string>>();
}

std::vector<std::string> Arguments::list(const std::string& option) const {
    std::vector<std::string> words;
    for (const std::string& text : texts(option)) {
        std::istringstream stream(text + ',');
        for (std::string word; std::getline(stream >> std::ws, word, ',');) {
            words.push_back(word);
        }
    }
    return words;
}

std::optional<std::uint64_t> Arguments::count(const std::string& option) const {
    return convert_option(*this, option, parse_amount<std::uint64_t>, "a whole number");
}

std::optional<double> Arguments::number(const std::string& option) const {
    return convert_option(*this, option, parse_amount<double>, "a number of 0 or more");
}

std::optional<Duration> Arguments::duration(const std::string& option) const {
    return convert_option(*this, option, parse_duration, "a duration such as 250ms or 1.5s");
}

const po::value_semantic* value(const char* placeholder) {
    return po::value<std::string>()->value_name(placeholder);
}

const po::value_semantic* values(const char* placeholder) {
    return po::value<std::vector<std::string>>()->value_name(placeholder);
}

Registration::Registration(const Command& command) {
    std::vector<Command>& registry = command_registry();
    registry.insert(std::ranges::upper_bound(registry, command.name, {}, &Command::name), command);
}

const std::vector<Command>& commands() {
    return command_registry();
}

}  // namespace northmark::cli
