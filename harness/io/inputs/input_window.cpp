#include "harness/io/inputs/input_window.hpp"

#include <algorithm>
#include <cerrno>

#include <fcntl.h>
#include <poll.h>

#include "harness/io/inputs/octets.hpp"
#include "harness/support/error.hpp"
#include "harness/support/file_descriptor.hpp"
#include "harness/support/interrupt.hpp"

namespace northmark::io_detail {
namespace {

/// Large enough to make the system call cheap, and small enough to stay in the processor's cache.
constexpr std::size_t window_read_size = 128 * kibibyte;

class FileStream final : public OctetStream {
public:
    FileStream(const std::string& path, std::function<void(std::size_t)> on_read)
        : failure_("cannot read " + (path == "-" ? "stdin" : path)),
          on_read_(std::move(on_read)),
          file_(path == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                            : ::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
        if (!file_) {
            throw_system_error(failure_);
        }
    }

    std::size_t read(std::span<std::byte> space) override {
        ssize_t size = 0;
        while ((size = ::read(file_.get(), space.data(), space.size())) < 0) {
            if (errno == EAGAIN) {
                await_data();
            } else if (errno != EINTR) {
                throw_system_error(failure_);
            }
            if (interrupted()) {
                throw Error("interrupted");
            }
        }
        on_read_(static_cast<std::size_t>(size));
        return static_cast<std::size_t>(size);
    }

private:
    /// Whoever shares stdin may have made it non-blocking.
    void await_data() const {
        pollfd watched{.fd = file_.get(), .events = POLLIN};
        ::poll(&watched, 1, -1);
    }

    std::string failure_;
    std::function<void(std::size_t)> on_read_;
    FileDescriptor file_;
};

class MemoryStream final : public OctetStream {
public:
    explicit MemoryStream(Bytes content) : rest_(content) {}

    std::size_t read(std::span<std::byte> space) override {
        const std::size_t size = std::min(space.size(), rest_.size());
        std::copy_n(rest_.begin(), size, space.begin());
        rest_ = rest_.subspan(size);
        return size;
    }

private:
    Bytes rest_;
};

}  // namespace

std::unique_ptr<OctetStream> open_file_stream(const std::string& path,
                                              std::function<void(std::size_t)> on_read) {
    return std::make_unique<FileStream>(path, std::move(on_read));
}

std::unique_ptr<OctetStream> open_memory_stream(Bytes content) {
    return std::make_unique<MemoryStream>(content);
}

void InputWindow::move_view_to_start(std::size_t size) {
    if (buffer_.use_count() > 1) {
        auto free =
            std::ranges::find_if(earlier_, [](const auto& one) { return one.use_count() == 1; });
        buffer_.swap(free != earlier_.end() ? *free
                                            : earlier_.emplace_back(std::make_shared<Buffer>()));
        buffer_->resize(std::max(buffer_->size(), size));
    }
    if (!unread_.empty()) {
        std::memmove(buffer_->data(), unread_.data(), unread_.size());
    }
    buffer_->resize(std::max(buffer_->size(), size));
}

bool InputWindow::read_more(std::size_t wanted) {
    if (is_last_) {
        return false;
    }
    std::size_t begin =
        buffer_->empty() ? 0 : static_cast<std::size_t>(unread_.data() - buffer_->data());
    std::size_t held = size();
    if (begin + wanted + window_read_size / 2 > buffer_->size()) {
        move_view_to_start(wanted + window_read_size);
        begin = 0;
    }
    const auto space = std::span(*buffer_).subspan(begin);
    unread_ = space.first(held);
    while (held < wanted && !is_last_) {
        const std::size_t count = stream_->read(space.subspan(held));
        is_last_ = count == 0;
        held += count;
        total_read_ += count;
        unread_ = space.first(held);
    }
    return held >= wanted;
}

}  // namespace northmark::io_detail
