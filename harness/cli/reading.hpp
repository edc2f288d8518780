#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "harness/cli/command.hpp"
#include "harness/io/recording.hpp"
#include "harness/records/editions/look_ahead.hpp"
#include "harness/records/selection/selection.hpp"
#include "northmark/codec/catalog.hpp"

namespace northmark::cli {

/// --edition and --specs.
void declare_edition_options(po::options_description& options);
[[nodiscard]] std::vector<EditionPin> pins_from(const Arguments& arguments, const Catalog& catalog,
                                                std::vector<EditionPin> pins = {});

/// Those, with the options for inputs and for selecting: all that `Reading` looks at.
void declare_reading_options(po::options_description& options);

/// Says on stderr whose edition is in doubt.
void warn_of_editions(const Editions& editions);

/// --threads.
void declare_threads_option(po::options_description& options);
[[nodiscard]] std::size_t threads_from(const Arguments& arguments);

/// A command's INPUT operands, opened, with the edition of each block known.
class Reading {
public:
    static constexpr std::uint64_t whole_input = UINT64_MAX;

    /// `options` are those of `input_options_from`, with what the command changes of them.
    /// `on_wait` is called while a live feed is silent. Editions are detected on `most_surveyed`
    /// octets of a file before its first packet is passed on. --edition wins over `pins`.
    Reading(const Arguments& arguments, InputOptions options, std::function<void()> on_wait = {},
            std::uint64_t most_surveyed = Editions::surveyed_octets,
            std::vector<EditionPin> pins = {});
    Reading(const Reading&) = delete;
    Reading& operator=(const Reading&) = delete;

    /// All packets. Put `SelectedPackets` around it, or ask `selection()` about each record.
    [[nodiscard]] PacketSource& packets();
    [[nodiscard]] Recording& recording() { return *recording_; }
    [[nodiscard]] Editions& editions() { return editions_; }
    [[nodiscard]] Selection& selection() { return selection_; }
    [[nodiscard]] bool is_live() const { return !look_ahead_; }
    [[nodiscard]] const Catalog& catalog() const { return catalog_; }

private:
    void survey(const Arguments& arguments, InputOptions options, std::uint64_t most_surveyed);

    Catalog catalog_;
    Editions editions_;
    Selection selection_;
    std::unique_ptr<Recording> recording_;
    std::optional<LookAhead> look_ahead_;
};

}  // namespace northmark::cli
