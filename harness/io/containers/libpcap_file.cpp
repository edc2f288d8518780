#include "harness/io/containers/libpcap_file.hpp"

#include <array>
#include <cstdio>
#include <cstring>

#include <fmt/core.h>
#include <pcap/pcap.h>

#include "harness/support/error.hpp"

namespace northmark::io_detail {

LibpcapFrames::LibpcapFrames(pcap* handle) : handle_(handle, ::pcap_close) {}

const Frame* LibpcapFrames::next() {
    pcap_pkthdr* header = nullptr;
    const u_char* data = nullptr;
    const int status = ::pcap_next_ex(handle(), &header, &data);
    if (status != 1) {
        problem_ = status == PCAP_ERROR ? ::pcap_geterr(handle()) : "";
        return nullptr;
    }
    const Duration since_1970 =
        std::chrono::seconds{static_cast<std::uint32_t>(header->ts.tv_sec)} +
        Duration{header->ts.tv_usec};
    frame_ = {.seen = {frame_.seen.number + 1, CaptureTime{since_1970}},
              .link_type = static_cast<LinkType>(::pcap_datalink(handle())),
              .octets = std::as_bytes(std::span(data, header->caplen)),
              .original_size = header->len};
    return &frame_;
}

LibpcapFile::LibpcapFile(InputWindow& input, const ReadContext& context)
    : input_(input), context_(context), frames_(open()) {}

pcap* LibpcapFile::open() {
    const auto read = [](void* cookie, char* space, std::size_t size) -> ssize_t {
        auto& self = *static_cast<LibpcapFile*>(cookie);
        try {
            self.input_.fill(1);
        } catch (const Error&) {
            self.failure_ = std::current_exception();
            return -1;
        }
        const Bytes part = self.input_.view().first(std::min(size, self.input_.size()));
        std::ranges::copy(part, reinterpret_cast<std::byte*>(space));
        self.input_.consume(part.size());
        return std::ssize(part);
    };
    FILE* stream = ::fopencookie(this, "r", {.read = read});
    if (stream == nullptr) {
        throw std::bad_alloc();
    }
    std::array<char, PCAP_ERRBUF_SIZE> problem{};
    pcap* handle = ::pcap_fopen_offline_with_tstamp_precision(stream, PCAP_TSTAMP_PRECISION_NANO,
                                                              problem.data());
    if (handle == nullptr) {
        std::fclose(stream);
        throw Error(fmt::format("{} cannot be read: {}", context_.name, problem.data()));
    }
    return handle;
}

const Frame* LibpcapFile::next() {
    const Frame* frame = frames_.next();
    if (failure_) {
        std::rethrow_exception(failure_);
    }
    if (frame == nullptr && !frames_.problem().empty()) {
        context_.report(CaptureRule::truncated, std::nullopt, std::nullopt,
                        "the rest of the file cannot be read: " + frames_.problem());
    }
    return frame;
}

}  // namespace northmark::io_detail
