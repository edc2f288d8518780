#include "harness/scenario/run/plain_file.hpp"

#include <filesystem>
#include <fstream>

#include "harness/support/error.hpp"
#include "harness/support/text_input.hpp"
#include "northmark/codec/numbers.hpp"

namespace northmark::scenarios {
namespace {

class FileLines final : public PacketSource {
public:
    explicit FileLines(const PlainFile& file)
        : lines_(file.path), is_timed_(file.cut == PlainFile::Cut::timed_lines) {}

    const Packet* next() override {
        std::optional<std::string_view> line = lines_.next();
        while (line && line->find_first_not_of(" \t") == std::string_view::npos) {
            line = lines_.next();
        }
        if (!line) {
            return nullptr;
        }
        if (is_timed_) {
            const auto time = take_line_time(*line);
            if (!time) {
                throw Error(lines_.place() +
                            ": with 'timed', each line opens with its seconds and a blank");
            }
            packet_.time = CaptureTime{*time};
        }
        text_.assign(*line) += '\n';
        ++packet_.number;
        packet_.payload = std::as_bytes(std::span(text_));
        return &packet_;
    }

private:
    TextLines lines_;
    bool is_timed_;
    std::string text_;
    Packet packet_;
};

class FilePieces final : public PacketSource {
public:
    explicit FilePieces(const PlainFile& file)
        : file_(file.path, std::ios::binary), piece_(file.piece_size, '\0') {
        if (!file_) {
            throw_system_error("cannot read " + file.path);
        }
    }

    const Packet* next() override {
        file_.read(piece_.data(), static_cast<std::streamsize>(piece_.size()));
        ++packet_.number;
        packet_.payload =
            std::as_bytes(std::span(piece_)).first(static_cast<std::size_t>(file_.gcount()));
        return packet_.payload.empty() ? nullptr : &packet_;
    }

private:
    std::ifstream file_;
    std::string piece_;
    Packet packet_;
};

}  // namespace

std::optional<Duration> take_line_time(std::string_view& line) {
    constexpr double latest_seconds = 7e9;
    const std::size_t begin = std::min(line.find_first_not_of(" \t"), line.size());
    const std::size_t end = std::min(line.find_first_of(" \t", begin), line.size());
    const auto seconds = parse_number<double>(line.substr(begin, end - begin));
    if (!seconds || *seconds < 0 || *seconds > latest_seconds) {
        return std::nullopt;
    }
    line.remove_prefix(std::min(end + 1, line.size()));
    return std::chrono::round<Duration>(Seconds{*seconds});
}

std::unique_ptr<PacketSource> open_plain_file(const PlainFile& file) {
    std::error_code missing;
    if (std::filesystem::exists(file.path, missing) &&
        !std::filesystem::is_regular_file(file.path, missing)) {
        throw Error(file.path + " is no file");
    }
    if (file.cut == PlainFile::Cut::pieces) {
        return std::make_unique<FilePieces>(file);
    }
    return std::make_unique<FileLines>(file);
}

}  // namespace northmark::scenarios
