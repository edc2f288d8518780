#include "harness/cli/reading.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "harness/cli/options/catalog_options.hpp"
#include "harness/cli/options/input_options.hpp"
#include "harness/cli/options/selection_options.hpp"
#include "harness/io/network/address.hpp"
#include "harness/support/ordered_work.hpp"

namespace northmark::cli {

void declare_edition_options(po::options_description& options) {
    options.add_options()("edition", values("CAT=ED"),
                          "pin an edition: 21=2.4, with its expansion 21=2.4+1.5, "
                          "for one source 21@0/7=2.4");
    declare_catalog_options(options);
}

std::vector<EditionPin> pins_from(const Arguments& arguments, const Catalog& catalog,
                                  std::vector<EditionPin> pins) {
    for (const std::string& text : arguments.texts("edition")) {
        pins.push_back(parse_edition_pin(text, catalog));
    }
    return pins;
}

void declare_reading_options(po::options_description& options) {
    declare_edition_options(options);
    declare_selection_options(options);
    declare_input_options(options);
}

void warn_of_editions(const Editions& editions) {
    for (const std::string& warning : edition_warnings(editions.choices())) {
        fmt::print(stderr, "warning: {}\n", warning);
    }
}

void declare_threads_option(po::options_description& options) {
    options.add_options()("threads", value("N"),
                          "work on N threads, with the same result (default: one a core, up to 4)");
}

std::size_t threads_from(const Arguments& arguments) {
    constexpr std::uint64_t most_threads = 256;
    const std::uint64_t threads = arguments.count("threads").value_or(default_workers());
    if (threads == 0 || threads > most_threads) {
        throw Error("--threads takes a number from 1 to 256");
    }
    return threads;
}

Reading::Reading(const Arguments& arguments, InputOptions options, std::function<void()> on_wait,
                 std::uint64_t most_surveyed, std::vector<EditionPin> pins)
    : catalog_(catalog_from(arguments)),
      editions_(catalog_, pins_from(arguments, catalog_, std::move(pins))),
      selection_(selection_from(arguments, catalog_)) {
    options.catalog = &catalog_;
    options.stamp = options.stamp || !selection_.window.is_open();
    recording_ = open_inputs(arguments, options, std::move(on_wait));
    if (recording_->can_reopen()) {
        survey(arguments, options, most_surveyed);
    }
    const auto is_live = [](const std::string& input) { return is_network_address(input); };
    if (std::ranges::none_of(arguments.operands(), is_live)) {
        look_ahead_.emplace(*recording_, editions_);
    }
}

void Reading::survey(const Arguments& arguments, InputOptions options,
                     std::uint64_t most_surveyed) {
    options.progress = false;
    try {
        editions_.survey(*open_recordings(arguments.operands(), options), most_surveyed);
    } catch (const Error&) {
        // The reading proper meets the same error, once it has given what comes before it.
        return;
    }
}

PacketSource& Reading::packets() {
    if (look_ahead_) {
        return *look_ahead_;
    }
    return *recording_;
}

}  // namespace northmark::cli
