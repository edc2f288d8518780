#include "harness/support/output_file.hpp"

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <climits>
#include <filesystem>
#include <optional>

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/stat.h>

#include "harness/support/error.hpp"
#include "harness/support/interrupt.hpp"

namespace northmark {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t output_buffer_size = std::size_t{256} * 1024;
constexpr mode_t new_file_mode = 0666;

std::optional<struct stat> status_of(const std::string& path, int standard_stream) {
    struct stat status{};
    const int result =
        path == "-" ? ::fstat(standard_stream, &status) : ::stat(path.c_str(), &status);
    return result == 0 ? std::optional(status) : std::nullopt;
}

bool lies_in_folder(const std::string& file, const std::string& folder) {
    std::error_code error;
    const fs::path relative = fs::relative(file, folder, error);
    return !error && !relative.empty() && *relative.begin() != "..";
}

bool becomes_writable(int descriptor) {
    constexpr int patience_milliseconds = 2000;
    pollfd watched{.fd = descriptor, .events = POLLOUT};
    return ::poll(&watched, 1, patience_milliseconds) > 0;
}

/// How much can be written without blocking. After Ctrl-C, what is left still goes to a reader that
/// takes it, but one that has stalled must not keep the program alive.
std::size_t room_after_interrupt(int descriptor, std::string_view name) {
    if (!becomes_writable(descriptor)) {
        throw Error(fmt::format("interrupted while nothing was reading {}", name));
    }
    return PIPE_BUF;
}

}  // namespace

void refuse_to_overwrite(const std::string& output, std::span<const std::string> inputs) {
    const auto target = status_of(output, STDOUT_FILENO);
    if (!target || !S_ISREG(target->st_mode)) {
        return;
    }
    for (const std::string& input : inputs) {
        const auto source = status_of(input, STDIN_FILENO);
        if (!source) {
            continue;
        }
        const bool is_same = source->st_dev == target->st_dev && source->st_ino == target->st_ino;
        if (is_same ||
            (S_ISDIR(source->st_mode) && output != "-" && lies_in_folder(output, input))) {
            throw Error(fmt::format("{}: the output would overwrite an input", output));
        }
    }
}

void write_fully(int descriptor, Bytes bytes, std::string_view name) {
    while (!bytes.empty()) {
        const std::size_t size =
            interrupted() ? room_after_interrupt(descriptor, name) : bytes.size();
        const ssize_t written = ::write(descriptor, bytes.data(), std::min(size, bytes.size()));
        if (written >= 0) {
            bytes = bytes.subspan(static_cast<std::size_t>(written));
        } else if (errno == EPIPE && name == "stdout") {
            throw ClosedPipe("cannot write to stdout: the pipe is closed");
        } else if (errno == EAGAIN) {
            // Whoever shares stdout may have made it non-blocking.
            becomes_writable(descriptor);
        } else if (errno != EINTR) {
            throw_system_error(fmt::format("cannot write to {}", name));
        }
    }
}

OutputFile::OutputFile(std::string path, std::span<const std::string> inputs)
    : path_(std::move(path)), shown_name_(path_ == "-" ? "stdout" : path_) {
    refuse_to_overwrite(path_, inputs);
    const auto existing = status_of(path_, STDOUT_FILENO);
    if (path_ == "-" || path_ == "/dev/stdout") {
        file_ = FileDescriptor(::fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0));
    } else if (existing && !S_ISREG(existing->st_mode)) {
        file_ = FileDescriptor(::open(path_.c_str(), O_WRONLY | O_CLOEXEC));
    } else {
        // Through a symbolic link, it is the file behind it that is replaced.
        path_ = existing ? fs::canonical(path_).string() : path_;
        open_unnamed();
    }
    if (!file_) {
        temporary_path_.clear();
        throw_system_error(fmt::format("cannot write to {}", shown_name_));
    }
    if (existing && !temporary_path_.empty()) {
        ::fchmod(file_.get(), existing->st_mode & ACCESSPERMS);
    }
}

/// A file without a name leaves nothing behind, even after kill -9. Not every file system has them.
void OutputFile::open_unnamed() {
    static std::atomic<unsigned> serial{0};
    const fs::path folder = fs::absolute(path_).parent_path();
    temporary_path_ = folder / fmt::format(".northmark-{}-{}.part", ::getpid(), serial++);
    if (::access("/proc/self/fd", X_OK) == 0) {
        file_ =
            FileDescriptor(::open(folder.c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, new_file_mode));
    }
    is_unnamed_ = static_cast<bool>(file_);
    if (!is_unnamed_) {
        file_ = FileDescriptor(::open(temporary_path_.c_str(),
                                      O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, new_file_mode));
    }
}

OutputFile::~OutputFile() {
    if (!temporary_path_.empty() && !is_unnamed_) {
        ::unlink(temporary_path_.c_str());
    }
}

void OutputFile::write(Bytes bytes) {
    if (pending_.size() + bytes.size() > output_buffer_size) {
        flush();
    }
    if (bytes.size() >= output_buffer_size / 4 && pending_.empty()) {
        write_fully(file_.get(), bytes, shown_name_);
    } else {
        append(pending_, bytes);
    }
}

void OutputFile::flush() {
    write_fully(file_.get(), pending_, shown_name_);
    pending_.clear();
}

void OutputFile::commit() {
    flush();
    if (temporary_path_.empty()) {
        return;
    }
    const std::string failure = fmt::format("cannot write to {}", shown_name_);
    if (is_unnamed_) {
        const std::string self = fmt::format("/proc/self/fd/{}", file_.get());
        if (::linkat(AT_FDCWD, self.c_str(), AT_FDCWD, temporary_path_.c_str(),
                     AT_SYMLINK_FOLLOW) != 0) {
            throw_system_error(failure);
        }
        is_unnamed_ = false;
    }
    if (::rename(temporary_path_.c_str(), path_.c_str()) != 0) {
        throw_system_error(failure);
    }
    temporary_path_.clear();
}

}  // namespace northmark
