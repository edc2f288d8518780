#pragma once

#include <optional>
#include <string>
#include <vector>

#include "harness/cli/command.hpp"
#include "reports/model/report.hpp"

namespace northmark::cli {

/// Adds --report and --color.
void declare_report_options(po::options_description& options);

/// The reports that the user asked for.
class ReportOutputs {
public:
    /// Make it before the work starts: it throws `Error` for an unknown format, for a file that
    /// cannot be written, and for one that is among `inputs`.
    ReportOutputs(const Arguments& arguments, const std::vector<std::string>& inputs);

    /// Whether any of them holds the timeline and the plan view. If not, those may be left empty.
    [[nodiscard]] bool wants_plots() const;

    /// Writes the files, prints the text report unless another format takes stdout, and returns
    /// the exit status of the verdict.
    [[nodiscard]] ExitStatus publish(const Report& report) const;

private:
    struct Request {
        std::string format;
        std::string file;
    };

    std::vector<Request> requests_;
    bool color_ = false;
};

/// Adds --shard.
void declare_shard_option(po::options_description& options);
[[nodiscard]] std::optional<Shard> shard_option(const Arguments& arguments);

/// Puts a report with that error in place of each earlier report that a command line is to write,
/// so that a job which ends early leaves no verdict but its own. The words need not be valid. A
/// file that is no report, or that is also an input, stays.
void replace_earlier_reports(const std::vector<std::string>& words, const std::string& error);

}  // namespace northmark::cli
