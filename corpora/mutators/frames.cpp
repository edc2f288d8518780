#include "corpora/mutators/mutators.hpp"

namespace northmark::fuzzing {
namespace {

constexpr std::size_t pcap_header_size = 24;
constexpr std::size_t frame_header_size = 16;
constexpr std::size_t captured_length_at = 8;

/// Two of its four octets are plenty for a fuzzer's input.
std::size_t captured_length(Bytes frame) {
    return std::to_integer<std::size_t>(frame[captured_length_at]) |
           std::to_integer<std::size_t>(frame[captured_length_at + 1]) << 8;
}

/// As a snap length would: the original length stays.
void cut_frame(Buffer& frame, Random& random) {
    const std::size_t length = random() % (captured_length(frame) + 1);
    frame.resize(frame_header_size + length);
    frame[captured_length_at] = static_cast<std::byte>(length);
    frame[captured_length_at + 1] = static_cast<std::byte>(length >> 8);
}

}  // namespace

Buffer mutate_frames(Bytes input, Random& random) {
    const Bytes header = input.first(std::min(input.size(), pcap_header_size));
    Bytes rest = input.subspan(header.size());
    std::vector<Buffer> frames;
    while (rest.size() >= frame_header_size &&
           rest.size() - frame_header_size >= captured_length(rest)) {
        const Bytes frame = rest.first(frame_header_size + captured_length(rest));
        frames.emplace_back(frame.begin(), frame.end());
        rest = rest.subspan(frame.size());
    }
    if (frames.empty()) {
        Buffer flipped(input.begin(), input.end());
        if (!flipped.empty()) {
            any_of(flipped, random) ^= std::byte{1} << random() % 8;
        }
        return flipped;
    }
    if (random() % 4 == 0) {
        cut_frame(any_of(frames, random), random);
    } else {
        rearrange(frames, random);
    }
    Buffer mutated(header.begin(), header.end());
    for (const Buffer& frame : frames) {
        append(mutated, frame);
    }
    return mutated;
}

}  // namespace northmark::fuzzing
