#include "harness/evaluate/geojson_tracks.hpp"

#include <map>
#include <utility>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "harness/support/time.hpp"

namespace northmark {

namespace {

class TrackWriter {
public:
    explicit TrackWriter(OutputFile& out) : out_(out) {}

    void take(const TargetReport& report) {
        constexpr std::size_t longest_line = 1000;
        constexpr std::size_t most_open = 4096;
        constexpr double longest_silence = 30;
        const bool is_alone = !report.track && report.identity.address == 0;
        const Key key{report.sender, report.track, report.track ? 0 : report.identity.address};
        Line& line = lines_[key];
        if (!line.corners.empty() && std::abs(report.time - line.last) > longest_silence) {
            write(key, std::exchange(line, {}));
        }
        if (report.point) {
            line.first = line.corners.empty() ? report.time : line.first;
            line.last = report.time;
            line.category = report.category;
            line.source = report.source;
            line.identity.update(report.identity);
            line.corners.push_back(
                fmt::format("[{:.7f},{:.7f}]", report.point->longitude, report.point->latitude));
        }
        if (is_alone || report.ends_track) {
            write(key, line);
            lines_.erase(key);
        } else if (line.corners.size() == longest_line) {
            write(key, line);
            line.corners.erase(line.corners.begin(), line.corners.end() - 1);
            line.first = line.last;
        }
        if (lines_.size() > most_open) {
            write_all();
        }
    }

    void write_all() {
        for (const auto& [key, line] : std::exchange(lines_, {})) {
            write(key, line);
        }
    }

private:
    using Key = std::tuple<std::uint32_t, std::optional<std::uint64_t>, std::uint32_t>;
    struct Line {
        std::vector<std::string> corners;
        TargetIdentity identity;
        Category category{};
        std::optional<Source> source;
        double first = 0;
        double last = 0;
    };

    void write(const Key& key, const Line& line) {
        if (line.corners.empty()) {
            return;
        }
        const auto& track = std::get<1>(key);
        nlohmann::ordered_json properties{
            {"name", to_string(line.identity)},
            {"cat", number_of(line.category)},
            {"source", line.source ? to_string(*line.source) : ""},
            {"from", std::fmod(line.first + seconds_per_day, seconds_per_day)},
            {"until", std::fmod(line.last + seconds_per_day, seconds_per_day)}};
        if (track) {
            properties["track"] = *track;
        }
        const bool is_point = line.corners.size() == 1;
        out_.write(fmt::format(
            R"({}{{"type":"Feature","properties":{},"geometry":{{"type":"{}","coordinates":{}}}}})",
            std::exchange(separator_, ",\n"),
            properties.dump(-1, ' ', true, nlohmann::json::error_handler_t::replace),
            is_point ? "Point" : "LineString",
            is_point ? line.corners.front() : fmt::format("[{}]", fmt::join(line.corners, ","))));
    }

    OutputFile& out_;
    std::map<Key, Line> lines_;
    std::string_view separator_ = "\n";
};

}  // namespace

std::uint64_t write_geojson_tracks(TargetReports& reports, OutputFile& out) {
    std::uint64_t positions = 0;
    TrackWriter writer(out);
    const TargetReport* report = reports.next();
    out.write(R"({"type":"FeatureCollection","features":[)");
    for (; report != nullptr; report = reports.next()) {
        writer.take(*report);
        positions += report->point ? 1U : 0U;
    }
    writer.write_all();
    out.write("\n]}\n");
    return positions;
}

}  // namespace northmark
