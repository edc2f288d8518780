#include "harness/cli/options/report_options.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>

#include <fmt/format.h>
#include <unistd.h>

#include "harness/support/output_file.hpp"
#include "northmark/codec/spelling.hpp"
#include "reports/formats/escape.hpp"
#include "reports/formats/html/html.hpp"
#include "reports/formats/json.hpp"
#include "reports/formats/junit.hpp"
#include "reports/formats/markdown.hpp"
#include "reports/formats/text.hpp"
#include "reports/model/verdict.hpp"

namespace northmark::cli {
namespace {

struct ReportFormat {
    std::string_view name;
    std::string (*write)(const Report& report);
    bool has_plots;
};

constexpr std::array report_formats{
    ReportFormat{"json", to_json, true},
    ReportFormat{"junit", to_junit, false},
    ReportFormat{"html", to_html, true},
    ReportFormat{"markdown", to_markdown, false},
    ReportFormat{"text", [](const Report& report) { return to_text(report); }, false},
};

const ReportFormat& report_format_named(const std::string& name) {
    std::vector<std::string> names;
    for (const ReportFormat& format : report_formats) {
        if (format.name == name) {
            return format;
        }
        names.emplace_back(format.name);
    }
    throw Error(fmt::format("--report knows the formats {}, not '{}'{}", fmt::join(names, ", "),
                            terminal_safe(name), did_you_mean(name, names)));
}

bool name_one_report_file(const std::string& left, const std::string& right) {
    const auto resolved = [](const std::string& file) {
        return std::filesystem::weakly_canonical(std::filesystem::absolute(file));
    };
    return resolved(left) == resolved(right);
}

bool wants_color(const Arguments& arguments) {
    const std::string when = arguments.text("color").value_or("auto");
    if (when == "always" || when == "never") {
        return when == "always";
    }
    if (when != "auto") {
        throw Error(
            fmt::format("--color takes auto, always or never, not '{}'", terminal_safe(when)));
    }
    const auto variable = [](const char* name) {
        const char* text = std::getenv(name);
        return std::string_view(text == nullptr ? "" : text);
    };
    return ::isatty(STDOUT_FILENO) == 1 && variable("NO_COLOR").empty() &&
           variable("TERM") != "dumb";
}

void write_report_file(const std::string& path, std::string_view content) {
    OutputFile file(path);
    file.write(content);
    file.commit();
}

}  // namespace

void declare_report_options(po::options_description& options) {
    options.add_options()("report", values("FORMAT=FILE"),
                          "also write a json, junit, html, markdown or text report; FILE - is "
                          "stdout, in place of the text (repeatable)");
    options.add_options()("color", value("WHEN"), "colour the text: auto (default), always, never");
}

ReportOutputs::ReportOutputs(const Arguments& arguments, const std::vector<std::string>& inputs)
    : color_(wants_color(arguments)) {
    for (const std::string& text : arguments.texts("report")) {
        const std::size_t split = text.find('=');
        if (split == std::string::npos || split + 1 == text.size()) {
            throw Error(
                fmt::format("--report takes FORMAT=FILE, such as json=report.json, not '{}'",
                            terminal_safe(text)));
        }
        Request request{.format = text.substr(0, split), .file = text.substr(split + 1)};
        report_format_named(request.format);
        refuse_to_overwrite(request.file, inputs);
        // A reader of a named pipe would take the trial's end for the end of the report.
        if (!std::filesystem::is_fifo(request.file)) {
            const OutputFile trial(request.file);
        }
        for (const Request& earlier : requests_) {
            if (name_one_report_file(earlier.file, request.file)) {
                throw Error(fmt::format("--report names '{}' twice", terminal_safe(request.file)));
            }
        }
        requests_.push_back(std::move(request));
    }
}

bool ReportOutputs::wants_plots() const {
    return std::ranges::any_of(requests_, [](const Request& request) {
        return report_format_named(request.format).has_plots;
    });
}

ExitStatus ReportOutputs::publish(const Report& report) const {
    // Files come first, so that they are there even if the reader of stdout has gone.
    const Request* on_stdout = nullptr;
    for (const Request& request : requests_) {
        if (request.file == "-") {
            on_stdout = &request;
        } else {
            write_report_file(request.file, report_format_named(request.format).write(report));
        }
    }
    std::fflush(stdout);
    write_report_file("-", on_stdout != nullptr
                               ? report_format_named(on_stdout->format).write(report)
                               : to_text(report, color_ ? Coloring::ansi : Coloring::plain));
    return static_cast<ExitStatus>(conclude(report).verdict);
}

void declare_shard_option(po::options_description& options) {
    options.add_options()("shard", value("I/N"),
                          "do only part I of N; 'northmark report' merges the parts");
}

std::optional<Shard> shard_option(const Arguments& arguments) {
    const auto text = arguments.text("shard");
    if (!text) {
        return std::nullopt;
    }
    const auto shard = parse_shard(*text);
    if (!shard) {
        throw Error(
            fmt::format("--shard takes I/N with I from 1 to N, not '{}'", terminal_safe(*text)));
    }
    return shard;
}

}  // namespace northmark::cli
