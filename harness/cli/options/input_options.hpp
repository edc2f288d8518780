#pragma once

#include <functional>
#include <memory>

#include "harness/cli/command.hpp"
#include "harness/io/recording.hpp"

namespace northmark::cli {

/// --container, --skip-head, --skip-tail, --port, --filter and --hex.
void declare_input_options(po::options_description& options);

/// --duration and --count, which end the listening to a udp:// or tcp:// input.
void declare_live_options(po::options_description& options);

/// With `progress` on. A command that prints data while it reads turns that off when stdout is a
/// terminal.
[[nodiscard]] InputOptions input_options_from(const Arguments& arguments);

/// Opens the operands and --hex: files, folders and "-", or else live addresses, whose listening
/// an interrupt then ends. `on_wait` is called while a live feed is silent: the moment to flush.
/// Findings are printed to stderr, until the caller sets a handler of its own.
[[nodiscard]] std::unique_ptr<Recording> open_inputs(const Arguments& arguments,
                                                     const InputOptions& options,
                                                     std::function<void()> on_wait = {});

/// For a command without a report, once all is read: prints to stderr the hints and what was set
/// aside. Returns `failed` if data was lost.
ExitStatus conclude_reading(const Recording& recording);

/// --port and --filter, which `declare_input_options` includes.
void declare_capture_options(po::options_description& options);
/// For live inputs.
void refuse_filters_without_capture(const Arguments& arguments);

}  // namespace northmark::cli
