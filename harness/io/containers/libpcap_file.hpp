#pragma once

#include <exception>
#include <memory>

#include "harness/io/containers/frame.hpp"
#include "harness/io/inputs/input_window.hpp"
#include "harness/io/inputs/read_context.hpp"

struct pcap;

namespace northmark::io_detail {

/// A handle of libpcap that gives nanoseconds, and its frames.
class LibpcapFrames {
public:
    /// Takes the handle over.
    explicit LibpcapFrames(pcap* handle);

    [[nodiscard]] pcap* handle() const { return handle_.get(); }
    /// Null at the end, when nothing waits, and on a problem. Valid until the next call.
    const Frame* next();
    /// Empty unless `next` has failed.
    [[nodiscard]] const std::string& problem() const { return problem_; }

private:
    std::unique_ptr<pcap, void (*)(pcap*)> handle_;
    Frame frame_;
    std::string problem_;
};

/// The frames of a pcap file in a dialect that only libpcap knows.
class LibpcapFile {
public:
    /// Throws `Error` if libpcap refuses the header.
    LibpcapFile(InputWindow& input, const ReadContext& context);
    LibpcapFile(const LibpcapFile&) = delete;
    LibpcapFile& operator=(const LibpcapFile&) = delete;

    const Frame* next();

private:
    pcap* open();

    InputWindow& input_;
    const ReadContext& context_;
    std::exception_ptr failure_;  ///< Of `input_`. It must not pass through C.
    LibpcapFrames frames_;
};

}  // namespace northmark::io_detail
