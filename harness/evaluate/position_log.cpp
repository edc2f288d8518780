#include "harness/evaluate/position_log.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <span>
#include <vector>

#include <fmt/core.h>

#include "harness/io/hex/time_stamp_text.hpp"
#include "harness/support/error.hpp"
#include "harness/support/text_input.hpp"
#include "harness/support/time.hpp"
#include "northmark/codec/numbers.hpp"
#include "reports/formats/escape.hpp"

namespace northmark {

namespace {

enum LogColumn : std::uint8_t {
    log_time,
    log_latitude,
    log_longitude,
    log_id,
    log_address,
    log_callsign,
    log_mode_3a,
    log_column_count
};

/// Names are compared in lower case, without a unit in brackets and without all but letters and
/// digits.
constexpr std::array<std::string_view, log_column_count> column_spellings{
    " time timestamp utc timeutc utctime datetime timeofday tod times ",
    " latitude lat latdeg latitudedeg ",
    " longitude lon lng long londeg longitudedeg ",
    " id target targetid track trackid ",
    " address icao icao24 ",
    " callsign ",
    " mode3a squawk "};

std::string plain_column_name(std::string_view title) {
    std::string name;
    for (const char character : title.substr(0, title.find_first_of("(["))) {
        if (std::isalnum(static_cast<unsigned char>(character)) != 0) {
            name += static_cast<char>(std::tolower(static_cast<unsigned char>(character)));
        }
    }
    return name;
}

std::string_view without_blanks(std::string_view text) {
    const auto is_blank = [](char character) { return character == ' ' || character == '\t'; };
    while (!text.empty() && is_blank(text.front())) {
        text.remove_prefix(1);
    }
    while (!text.empty() && is_blank(text.back())) {
        text.remove_suffix(1);
    }
    return text;
}

/// A cell may be in quotes. A blank as the separator stands for any run of blanks.
void split_cells(std::string_view line, char separator, std::vector<std::string_view>& cells) {
    cells.clear();
    for (std::size_t begin = 0; begin <= line.size();) {
        begin = std::min(line.find_first_not_of(' ', begin), line.size());
        const std::size_t closing =
            begin < line.size() && line[begin] == '"' ? line.find('"', begin + 1) : begin;
        const std::size_t end = std::min(line.find(separator, closing), line.size());
        std::string_view cell = without_blanks(line.substr(begin, end - begin));
        if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"') {
            cell = without_blanks(cell.substr(1, cell.size() - 2));
        }
        cells.push_back(cell);
        begin = end + 1;
    }
}

/// With a point or a comma.
std::optional<double> decimal_in(std::string_view text) {
    std::string with_point;
    if (text.find(',') != std::string_view::npos) {
        with_point = text;
        std::ranges::replace(with_point, ',', '.');
        text = with_point;
    }
    text.remove_prefix(text.starts_with('+') ? 1 : 0);
    return parse_number<double>(text);
}

/// Seconds since a midnight.
std::optional<double> seconds_in(std::string_view text) {
    if (text.find(':') == std::string_view::npos) {
        constexpr double least_milliseconds = 1e11;
        const auto number = decimal_in(text);
        return number && *number >= 0 && *number < 100 * least_milliseconds
                   ? std::optional(*number < least_milliseconds ? *number : *number / 1000)
                   : std::nullopt;
    }
    std::optional<CaptureTime> time = parse_time(text);
    if (!time) {
        std::string followed = std::string(text.substr(0, text.rfind(" UTC"))) + ' ';
        std::ranges::replace(followed, ',', '.');
        std::string_view rest = followed;
        const auto stamp = io_detail::take_time_stamp(rest);
        time = stamp && without_blanks(rest).empty() ? std::optional(stamp->time) : std::nullopt;
    }
    return time ? std::optional(seconds_of_day(*time)) : std::nullopt;
}

class PositionLog final : public TargetReports {
public:
    PositionLog(NextLine lines, std::string name)
        : lines_(std::move(lines)), name_(std::move(name)) {
        read_header();
        for (Entry entry; first_.size() < most_sorted_rows && read_entry(entry);) {
            has_several_ = has_several_ ||
                           (!first_.empty() && entry.report.track != first_.front().report.track);
            first_.push_back(entry);
        }
        if (first_.empty()) {
            throw Error(terminal_safe(name_) + " has no row with a position");
        }
        std::ranges::stable_sort(first_, {}, [](const Entry& entry) { return entry.report.time; });
    }

    const TargetReport* next() override {
        constexpr double most_disorder = 5;
        if (given_ < first_.size()) {
            current_ = std::move(first_[given_++]);
        } else if (!read_entry(current_)) {
            return nullptr;
        }
        newest_ = std::max(newest_, current_.report.time);
        if (current_.report.time < newest_ - most_disorder) {
            fail(fmt::format("the time steps back; a log of over {} rows must be sorted by time",
                             most_sorted_rows));
        }
        return &current_.report;
    }

    [[nodiscard]] std::string last_id() const override { return current_.id; }
    [[nodiscard]] bool seems_complete() const override { return has_several_; }

private:
    struct Entry {
        TargetReport report;
        std::string id;
    };

    [[noreturn]] void fail(const std::string& cause) const {
        throw Error(fmt::format("{}:{}: {}", terminal_safe(name_), line_, cause));
    }

    [[noreturn]] void refuse_cell(LogColumn column, std::string_view expected) const {
        constexpr std::size_t longest_quote = 40;
        fail(fmt::format("expected {}, found '{}'", expected,
                         terminal_safe(cell(column).substr(0, longest_quote))));
    }

    /// Passes over empty lines and comments.
    std::optional<std::string_view> next_line() {
        while (const auto line = has_ended_ ? std::nullopt : lines_()) {
            ++line_;
            if (line->find_first_not_of(" \t,;") != std::string_view::npos &&
                !without_blanks(*line).starts_with('#')) {
                return separator_ == ' ' && cell_count_ != 0 ? without_blanks(*line) : *line;
            }
        }
        has_ended_ = true;
        return std::nullopt;
    }

    /// A title may stand above it.
    void read_header() {
        constexpr int most_title_lines = 20;
        for (int count = 0; count <= most_title_lines; ++count) {
            if (const auto line = next_line(); line && take_as_header(*line)) {
                return;
            }
        }
        throw Error(terminal_safe(name_) +
                    ": no line at its start names the columns time, latitude and longitude");
    }

    bool take_as_header(std::string_view header) {
        separator_ = std::ranges::max({',', ';', '\t', '|'}, {},
                                      [&](char one) { return std::ranges::count(header, one); });
        separator_ = header.find(separator_) == std::string_view::npos ? ' ' : separator_;
        split_cells(separator_ == ' ' ? without_blanks(header) : header, separator_, cells_);
        places_.fill(SIZE_MAX);
        for (std::size_t column = 0; column < log_column_count; ++column) {
            // The earlier a spelling is in its list, the more it counts.
            std::size_t best = std::string_view::npos;
            for (std::size_t place = 0; place < cells_.size(); ++place) {
                if (const std::size_t rank = column_spellings.at(column).find(
                        ' ' + plain_column_name(cells_[place]) + ' ');
                    rank < best) {
                    best = rank;
                    places_.at(column) = place;
                }
            }
        }
        cell_count_ =
            std::ranges::count(std::span(places_).first(log_id), SIZE_MAX) == 0 ? cells_.size() : 0;
        return cell_count_ != 0;
    }

    /// A receiver without a fix leaves the position empty. A line of units may follow the header.
    [[nodiscard]] bool is_without_position() const {
        const auto is_blank = [this](LogColumn column) {
            const std::string_view text = cell(column);
            return text.empty() || text == "NaN" || text == "nan" ||
                   (first_.empty() && text.find_first_of("0123456789") == std::string_view::npos);
        };
        return cells_.size() == cell_count_ && is_blank(log_latitude) && is_blank(log_longitude);
    }

    [[nodiscard]] std::string_view cell(LogColumn column) const {
        return places_.at(column) < cells_.size() ? cells_[places_.at(column)] : "";
    }

    [[nodiscard]] std::uint32_t whole_number_in(LogColumn column, int base, std::uint32_t most,
                                                std::string_view expected) const {
        std::string_view text = cell(column);
        text.remove_prefix(text.starts_with("0x") || text.starts_with("0X") ? 2 : 0);
        // A table with empty cells writes its whole numbers so.
        text.remove_suffix(text.ends_with(".0") ? 2 : 0);
        const auto number = parse_number<std::uint32_t>(text, base);
        if (!number || *number > most) {
            refuse_cell(column, expected);
        }
        return *number;
    }

    [[nodiscard]] TargetIdentity identity() const {
        TargetIdentity identity;
        if (!cell(log_address).empty()) {
            identity.address =
                whole_number_in(log_address, 16, 0xFF'FFFF, "an address of six hex digits");
        }
        if (!cell(log_mode_3a).empty()) {
            identity.mode_3a = static_cast<std::uint16_t>(
                whole_number_in(log_mode_3a, 8, 07777, "a Mode 3/A code of four octal digits"));
        }
        identity.set_callsign(cell(log_callsign));
        return identity;
    }

    bool read_entry(Entry& entry) {
        do {
            const auto line = next_line();
            if (!line) {
                return false;
            }
            split_cells(*line, separator_, cells_);
        } while (is_without_position());
        if (cells_.size() > cell_count_ &&
            !std::ranges::all_of(std::span(cells_).subspan(cell_count_),
                                 &std::string_view::empty)) {
            fail(fmt::format("the row has {} cells, and the header names {}", cells_.size(),
                             cell_count_));
        }
        // Rows in a row often have the same time, which takes long to read.
        if (cell(log_time) != last_time_text_ || last_time_text_.empty()) {
            const auto seconds = seconds_in(cell(log_time));
            if (!seconds) {
                refuse_cell(log_time, "a time: seconds of the day, seconds since 1970 or ISO 8601");
            }
            last_time_ = clock_.place(std::fmod(*seconds, seconds_per_day));
            last_time_text_ = cell(log_time);
        }
        const auto latitude = decimal_in(cell(log_latitude));
        const auto longitude = decimal_in(cell(log_longitude));
        if (!latitude || !is_on_earth({*latitude})) {
            refuse_cell(log_latitude, "a latitude in degrees");
        }
        if (!longitude || !is_on_earth({0, *longitude})) {
            refuse_cell(log_longitude, "a longitude in degrees");
        }
        entry.id = cell(places_[log_id] == SIZE_MAX ? log_address : log_id);
        entry.report = {.time = last_time_,
                        .point = GeoPoint{*latitude, *longitude},
                        .identity = identity(),
                        .track = std::hash<std::string>()(entry.id)};
        entry.id = entry.id.empty() ? "the target" : entry.id;
        return true;
    }

    NextLine lines_;
    std::string name_;
    std::uint64_t line_ = 0;
    bool has_ended_ = false;
    char separator_ = ',';
    std::size_t cell_count_ = 0;
    std::array<std::size_t, log_column_count> places_{};
    std::vector<std::string_view> cells_;
    RunningTime clock_;
    std::string last_time_text_;
    double last_time_ = 0;
    std::vector<Entry> first_;
    std::size_t given_ = 0;
    bool has_several_ = false;
    Entry current_;
    double newest_ = -seconds_per_day;
};

}  // namespace

bool is_position_log(const std::string& path) {
    const std::string extension =
        plain_column_name(std::filesystem::path(path).extension().string());
    if (extension == "csv" || extension == "tsv" || !std::filesystem::is_regular_file(path)) {
        return extension == "csv" || extension == "tsv";
    }
    std::string start(4096, '\0');
    start.resize(static_cast<std::size_t>(
        std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start)).gcount()));
    std::string text = decode_text(start);
    std::ranges::transform(text, text.begin(), [](unsigned char character) {
        return static_cast<char>(std::tolower(character));
    });
    return text.find('\0') == std::string::npos && text.find("lat") != std::string::npos;
}

std::unique_ptr<TargetReports> open_position_log(NextLine lines, std::string name) {
    return std::make_unique<PositionLog>(std::move(lines), std::move(name));
}

std::unique_ptr<TargetReports> open_position_log(const std::string& path) {
    return open_position_log(
        [lines = std::make_shared<TextLines>(path, longest_log_line)] { return lines->next(); },
        path);
}

}  // namespace northmark
