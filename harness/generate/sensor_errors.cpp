#include "harness/generate/sensor_errors.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "harness/records/units.hpp"
#include "harness/support/error.hpp"
#include "reports/formats/escape.hpp"

namespace northmark {

namespace {

double measure_within(std::string_view setting, std::string_view unit, double least, double most) {
    const std::size_t split = setting.find('=');
    const auto number = split == std::string_view::npos
                            ? std::nullopt
                            : parse_measure(setting.substr(split + 1), unit);
    if (!number || *number < least || *number > most) {
        throw Error(fmt::format("'{}' needs a value from {} to {}{}", terminal_safe(setting), least,
                                most, unit));
    }
    return *number;
}

}  // namespace

SensorErrors parse_sensor_errors(std::string_view text) {
    constexpr double farthest = 10'000;
    SensorErrors errors;
    if (const std::size_t colon = text.find(':'); colon != std::string_view::npos) {
        errors.source = parse_source(text.substr(0, colon));
        if (!errors.source) {
            throw Error(fmt::format("'{}' is no SAC/SIC, such as 0/1",
                                    terminal_safe(text.substr(0, colon))));
        }
        text.remove_prefix(colon + 1);
    }
    do {
        text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
        const std::string_view setting = text.substr(0, text.find(','));
        text.remove_prefix(std::min(setting.size() + 1, text.size()));
        const std::string_view key = setting.substr(0, setting.find('='));
        if (key == "noise") {
            errors.noise = measure_within(setting, "m", 0, farthest);
        } else if (key == "bias-east" || key == "bias-north") {
            (key == "bias-east" ? errors.bias.east : errors.bias.north) =
                measure_within(setting, "m", -farthest, farthest);
        } else if (key == "miss") {
            errors.missed = setting.ends_with('%') ? measure_within(setting, "%", 0, 100) / 100
                                                   : measure_within(setting, "", 0, 1);
        } else if (key == "false-plots") {
            errors.false_plots = measure_within(setting, "/s", 0, 100);
        } else {
            throw Error(
                fmt::format("there is no sensor error '{}'; there are noise, bias-east, "
                            "bias-north, miss and false-plots",
                            terminal_safe(key)));
        }
    } while (!text.empty());
    return errors;
}

}  // namespace northmark
