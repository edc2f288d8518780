#pragma once

#include <map>
#include <memory>

#include "harness/scenario/model/expectation.hpp"
#include "harness/scenario/model/stream.hpp"

namespace northmark::scenarios {

using Variables = std::map<std::string, std::string>;

/// All that is given must hold. The delay comes last.
struct Readiness {
    std::vector<ChannelIndex> ports;
    std::string log;
    Duration delay{0};
    Duration timeout = std::chrono::seconds{10};
};

struct SystemUnderTest {
    /// These two keep their `${...}` until the ports are known.
    std::vector<std::string> command;
    std::map<std::string, std::string> environment;
    std::string folder;
    Readiness ready;
    bool exits = false;  ///< By itself, once its input has ended.
    Duration grace = std::chrono::seconds{2};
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
    std::vector<EditionPin> editions;

    std::vector<Channel> channels;
    std::optional<SystemUnderTest> system;
    std::vector<Stream> streams;
    std::vector<Expectation> expectations;
    std::optional<RateSearch> search;

    std::optional<TimeBound> start_at;
    std::optional<Duration> duration;  ///< The streams are cut here, and listening lasts this long.
    std::optional<Duration> timeout;
    Duration settle = std::chrono::milliseconds{500};  ///< The silence that ends the listening.
    Duration max_lateness = std::chrono::milliseconds{250};
    std::uint64_t kept_bytes = std::uint64_t{128} << 20;  ///< For each channel.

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

    template <typename Kind>
    [[nodiscard]] bool expects() const {
        for (const Expectation& expectation : expectations) {
            if (expectation.as<Kind>() != nullptr) {
                return true;
            }
        }
        return false;
    }
};

}  // namespace northmark::scenarios
