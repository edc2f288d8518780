#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "harness/check/baseline.hpp"
#include "harness/check/profile/profile.hpp"
#include "harness/io/packet_writer.hpp"
#include "harness/io/recording.hpp"
#include "harness/records/selection/selection.hpp"
#include "reports/model/report.hpp"

namespace northmark {

struct CheckOptions {
    /// Holds the pinned editions and the stream thresholds too: add to those what flags give.
    Profile profile;
    Baseline baseline;
    Selection selection;
    bool strict = false;
    std::optional<double> min_coverage;  ///< A percentage.
    std::uint64_t max_findings = 10;     ///< How many are listed for each rule.
    bool plots = true;                   ///< Fill the timeline and the plan views.
    std::size_t threads = 1;             ///< The result does not depend on it.
    bool fast_path = true;  ///< Nor on this: records of a known layout need not be walked.
    /// The inputs are feeds that run side by side, not recordings that follow one another.
    bool inputs_interleave = false;
    /// Asked when the feeds end, since one that has died sends nothing by which its silence shows.
    std::function<CaptureTime()> clock = std::chrono::system_clock::now;

    std::optional<Shard> shard;
    /// Every shard reads the same inputs and takes its turn of the packets. Otherwise the caller
    /// has given each shard inputs of its own.
    bool shards_share_inputs = false;

    /// Opens the file for the offending packets. Called again when a check starts over.
    std::function<std::unique_ptr<PacketWriter>()> open_evidence;
};

/// How a recording was opened, so that it can be opened again.
struct RecordingOrigin {
    std::vector<std::string> paths;
    InputOptions options;
};

/// Applies every rule to `packets`, which are of one input called `name`. `conclude` gives the
/// verdict on the result. Throws the `Error` that `packets` throws.
[[nodiscard]] CheckResult check_packets(PacketSource& packets, const std::string& name,
                                        const Catalog& catalog, const CheckOptions& options = {});

/// As `check_packets`, with the findings of the recording itself. An input that fails half-way,
/// or an interrupt in anything but a live feed, gives what was checked and an entry in `errors`.
///
/// Editions are detected for each input on its first blocks. Where errors put one in doubt and the
/// recording can be reopened, the whole input decides, and the check starts over if it must.
[[nodiscard]] Report check_recording(Recording& recording, const RecordingOrigin& origin,
                                     const Catalog& catalog, const CheckOptions& options);

}  // namespace northmark
