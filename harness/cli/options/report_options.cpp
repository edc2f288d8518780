#include "harness/cli/options/report_options.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>

#include <fmt/format.h>
#include <unistd.h>

#include "harness/support/output_file.hpp"
#include "harness/support/text_input.hpp"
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
    std::string_view mark;  ///< Every report of the format has it.
};

constexpr std::array report_formats{
    ReportFormat{"json", to_json, true, R"("verdict")"},
    ReportFormat{"junit", to_junit, false, "<testsuites"},
    ReportFormat{"html", to_html, true, "Northmark"},
    ReportFormat{"markdown", to_markdown, false, "Northmark"},
    ReportFormat{"text", [](const Report& report) { return to_text(report); }, false, "\nPASS"},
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

void replace_earlier_reports(const std::vector<std::string>& words, const std::string& error) {
    constexpr std::string_view joined = "--report=";
    for (std::size_t index = 0; index < words.size(); ++index) {
        const bool is_joined = words[index].starts_with(joined);
        if (!is_joined && (index == 0 || words[index - 1] != "--report")) {
            continue;
        }
        const std::string request = words[index].substr(is_joined ? joined.size() : 0);
        const std::size_t split = request.find('=');
        const auto* const format =
            std::ranges::find(report_formats, request.substr(0, split), &ReportFormat::name);
        const std::string file = request.substr(split + 1);
        const auto names_it = [&](const std::string& word) {
            std::error_code absent;
            return std::filesystem::equivalent(
                word.starts_with("--") ? word.substr(word.find('=') + 1) : word, file, absent);
        };
        try {
            if (format != report_formats.end() && std::filesystem::is_regular_file(file) &&
                std::ranges::none_of(words, names_it) &&
                read_text_file(file, max_json_report_size).find(format->mark) !=
                    std::string::npos) {
                write_report_file(file, format->write({.errors = {error}}));
            }
        } catch (const std::exception&) {
            // The job meets the same problem with the file, or has ended with an error already.
            continue;
        }
    }
}

}  // namespace northmark::cli
