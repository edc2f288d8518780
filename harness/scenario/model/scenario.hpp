#pragma once

#include <algorithm>
#include <map>
#include <memory>

#include "harness/scenario/model/expectation.hpp"
#include "harness/scenario/model/stream.hpp"

namespace northmark::scenarios {

using Variables = std::map<std::string, std::string>;

/// All that is given must hold. The delay comes last.
struct Readiness {
    std::vector<ChannelIndex> ports;
    std::vector<std::string> named_ports;  ///< Of `Scenario::ports`.
    std::string log;
    Duration delay{0};
    Duration timeout = std::chrono::seconds{10};
};

struct SystemUnderTest {
    std::string name;  ///< Empty under the key `system`.
    /// These four keep their `${...}` until the ports are known.
    std::vector<std::string> command;
    std::map<std::string, std::string> environment;
    std::string folder;  ///< Relative to the scenario's file.
    std::map<std::string, std::string>
        files;  ///< The content of each, by its name in the scratch folder.
    Readiness ready;
    bool exits = false;  ///< By itself, once its input has ended.
    Duration grace = std::chrono::seconds{2};

    /// "the system", or "the system 'tracker'".
    [[nodiscard]] std::string title() const {
        return name.empty() ? "the system" : "the system '" + name + "'";
    }
};

struct Action {
    enum class Kind : std::uint8_t { kill, stop, start, pause, resume, disconnect };

    Kind kind = Kind::kill;
    Duration at{0};
    std::uint32_t target = 0;  ///< A `SystemIndex`; for `disconnect`, a `ChannelIndex`.
};

/// Rates are in packets a second.
struct RateSearch {
    YamlPlace place;
    double from = 0;
    double to = 1'000'000;
    Duration trial = std::chrono::seconds{1};
    double precision = 0.05;
};

struct Scenario {
    static constexpr int version = 1;

    std::shared_ptr<const Catalog> catalog;  ///< First, since most of the rest points into it.
    std::string name;
    std::string file;
    std::vector<std::string> tags;
    std::string manual;  ///< If set, the reason why it runs only when its file is named.
    std::uint64_t seed = 1;
    Variables variables;
    std::vector<std::string> used_variables;
    std::vector<std::string> profile_files;
    std::vector<std::string> other_files;  ///< That it reads: templates, lines, mappings.
    std::vector<EditionPin> editions;

    std::vector<Channel> channels;
    std::vector<std::string> ports;  ///< Free ones that only the systems use.
    std::vector<SystemUnderTest> systems;
    std::vector<Action> actions;  ///< In order of time.
    std::vector<Stream> streams;
    std::vector<Expectation> expectations;
    std::optional<RateSearch> search;

    std::optional<TimeBound> start_at;
    std::optional<Duration> duration;  ///< The streams are cut here, and listening lasts this long.
    std::optional<Duration> timeout;
    Duration settle = std::chrono::milliseconds{500};  ///< The silence that ends the listening.
    Duration max_lateness = std::chrono::milliseconds{250};
    std::uint64_t kept_bytes = std::uint64_t{128} << 20;  ///< In flight, for each expectation.

    /// The files and folders that the streams read.
    [[nodiscard]] std::vector<std::string> recordings() const {
        std::vector<std::string> paths;
        for (const Stream& stream : streams) {
            if (const auto* files = std::get_if<RecordedFiles>(&stream.source)) {
                paths.insert(paths.end(), files->paths.begin(), files->paths.end());
            }
        }
        return paths;
    }

    [[nodiscard]] bool expects(std::string_view kind) const {
        return std::ranges::count(expectations, kind, &Expectation::kind) > 0;
    }
};

}  // namespace northmark::scenarios
