#include "harness/io/rotating_writer.hpp"

#include <filesystem>

#include <fmt/core.h>

#include "harness/support/error.hpp"

namespace northmark {
namespace {

std::string numbered_path(std::filesystem::path path, std::uint64_t number) {
    return path.replace_filename(
        fmt::format("{}-{:05}{}", path.stem().string(), number, path.extension().string()));
}

}  // namespace

RotatingWriter::RotatingWriter(std::string path, const Rotation& rotation)
    : path_(std::move(path)), rotation_(rotation) {
    if (rotation_.is_set() && (path_ == "-" || path_.starts_with("/dev/std"))) {
        throw Error("stdout cannot be rotated: give a file");
    }
    if (rotation_.period == Duration{0}) {
        throw Error("the time of a rotation must be above 0");
    }
    open_next_file();
    first_path_ = current_path_;
}

void RotatingWriter::write(const Packet& packet) {
    const bool is_new_period = packet.time && enters_new_period(*packet.time);
    if (is_new_period || is_full_) {
        file_->commit();
        open_next_file();
    }
    file_->write(packet);
    is_full_ = rotation_.octets && file_->bytes_written() >= *rotation_.octets;
}

bool RotatingWriter::enters_new_period(CaptureTime time) {
    period_start_ = period_start_.value_or(time);
    if (!rotation_.period || time - *period_start_ < *rotation_.period) {
        return false;
    }
    period_start_ = time - (time - *period_start_) % *rotation_.period;
    return true;
}

void RotatingWriter::open_next_file() {
    current_path_ = path_;
    if (rotation_.is_set()) {
        do {
            current_path_ = numbered_path(path_, ++file_number_);
        } while (std::filesystem::exists(current_path_));
    }
    WriterOptions options{.in_place = true};
    if (!std::filesystem::path(path_).has_extension()) {
        options.container = Container::pcap;
    }
    file_ = open_writer(current_path_, options);
    file_->flush();
    ++file_count_;
}

}  // namespace northmark
