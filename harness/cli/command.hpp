#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/variables_map.hpp>

#include "harness/support/error.hpp"
#include "harness/support/time.hpp"

namespace northmark::cli {

namespace po = boost::program_options;

/// A parsed command line. Every option is declared as a flag, or as text with `value` or
/// `values`; the getters convert, and throw an `Error` that names the option.
class Arguments {
public:
    Arguments(po::variables_map options, std::vector<std::string> operands)
        : options_(std::move(options)), operands_(std::move(operands)) {}

    [[nodiscard]] const std::vector<std::string>& operands() const { return operands_; }
    [[nodiscard]] bool has(const std::string& option) const;
    [[nodiscard]] std::optional<std::string> text(const std::string& option) const;
    [[nodiscard]] std::vector<std::string> texts(const std::string& option) const;
    /// Every option that was given, with its values.
    [[nodiscard]] std::map<std::string, std::vector<std::string>> all_given() const;
    /// As `texts`, with each cut at its commas.
    [[nodiscard]] std::vector<std::string> list(const std::string& option) const;
    [[nodiscard]] std::optional<std::uint64_t> count(const std::string& option) const;
    /// Finite and not negative.
    [[nodiscard]] std::optional<double> number(const std::string& option) const;
    [[nodiscard]] std::optional<Duration> duration(const std::string& option) const;

private:
    po::variables_map options_;
    std::vector<std::string> operands_;
};

/// The value of an option that may be given once, shown in the help as `placeholder`.
const po::value_semantic* value(const char* placeholder);
/// The value of an option that may be repeated.
const po::value_semantic* values(const char* placeholder);

struct Command {
    std::string_view name;
    std::string_view summary;   ///< One line, for the list of commands.
    std::string_view operands;  ///< "INPUT...", for the usage line.
    std::string_view examples;  ///< Indented lines, shown after the options.
    void (*declare_options)(po::options_description& options);
    ExitStatus (*run)(const Arguments& arguments);
};

/// Each command's file defines one of these, which adds the command to the program.
struct Registration {
    explicit Registration(const Command& command);
};

/// In the order of their names.
[[nodiscard]] const std::vector<Command>& commands();

}  // namespace northmark::cli
