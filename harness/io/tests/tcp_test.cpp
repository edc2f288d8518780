#include <algorithm>
#include <random>

#include <gmock/gmock.h>

#include "harness/io/tests/samples.hpp"

namespace northmark::samples {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

/// Near the end of the sequence numbers, so that they wrap.
constexpr std::uint32_t first_sequence = 0xffffff80;

Buffer segment_at(std::size_t place, const Buffer& payload, std::uint8_t flags = 0,
                  Route route = {}) {
    const auto sequence =
        static_cast<std::uint32_t>(first_sequence + place - (flags == syn ? 1 : 0));
    return ethernet(ipv4(tcp(sequence, payload, flags, route), {.protocol = 6}));
}

Buffers segments_of(const Buffer& stream, std::size_t size, Route route = {}) {
    Buffers frames;
    for (std::size_t at = 0; at < stream.size(); at += size) {
        frames.push_back(segment_at(at, part(stream, at, size), 0, route));
    }
    return frames;
}

Buffers connection_of(const Buffer& stream, std::size_t size, Route route = {}) {
    Buffers frames = segments_of(stream, size, route);
    frames.insert(frames.begin(), segment_at(0, {}, syn, route));
    frames.push_back(segment_at(stream.size(), {}, fin, route));
    return frames;
}

/// Blocks of 10 octets.
Buffer even_stream(std::size_t blocks) {
    Buffer stream;
    for (std::size_t index = 0; index < blocks; ++index) {
        const Buffer one = block(1000 + static_cast<double>(index));
        append(stream, one);
    }
    return stream;
}

TEST(Tcp, BlocksComeWholeFromSegmentsOfAnySize) {
    const Buffer stream = join(datagrams(12));
    for (const std::size_t size : {1U, 2U, 7U, 10U, 64U, 1460U}) {
        for (const Buffers& frames : {connection_of(stream, size), segments_of(stream, size)}) {
            const Yield yield = read_all(pcap(frames));
            EXPECT_EQ(join(yield.payloads), stream) << size;
            EXPECT_THAT(yield.rules, IsEmpty()) << size;
        }
    }
}

TEST(Tcp, ABlockHasTheNumberOfTheFrameThatCompletesIt) {
    const Yield yield = read_all(pcap(connection_of(even_stream(3), 7)));
    EXPECT_THAT(yield.numbers, ElementsAre(3, 4, 6));
    EXPECT_EQ(to_string(*yield.packets.at(0).flow), "tcp 192.0.2.1:4000 > 192.0.2.2:5000");
}

TEST(Tcp, ReorderingAndRetransmissionChangeNothing) {
    const Buffer stream = join(datagrams(12));
    for (unsigned seed = 0; seed < 20; ++seed) {
        Buffers frames = connection_of(stream, 23);
        std::ranges::copy(segments_of(stream, 40), std::back_inserter(frames));
        std::shuffle(frames.begin() + 1, frames.end(), std::mt19937(seed));
        const Yield yield = read_all(pcap(frames));
        EXPECT_EQ(join(yield.payloads), stream);
        EXPECT_THAT(yield.rules, IsEmpty());
    }
}

TEST(Tcp, TheFirstSegmentMayComeLateWithoutASyn) {
    Buffers frames = segments_of(even_stream(30), 10);
    std::swap(frames[0], frames[3]);
    EXPECT_EQ(join(read_all(pcap(frames)).payloads), even_stream(30));
    std::swap(frames[3], frames[29]);
    EXPECT_THAT(read_all(pcap(frames)).rules, ElementsAre("capture.tcp-gap"));
}

TEST(Tcp, AGapIsAnErrorAndReadingGoesOn) {
    const Buffer stream = even_stream(20);
    Buffers frames = connection_of(stream, 25);
    frames.erase(frames.begin() + 3);  // Octets 50 to 74.
    const Yield yield = read_all(pcap(frames));
    EXPECT_EQ(join(yield.payloads), join({part(stream, 0, 50), part(stream, 80)}));
    ASSERT_THAT(yield.rules, ElementsAre("capture.tcp-gap"));
    EXPECT_THAT(yield.findings[0].message, HasSubstr("lacks 25 octets"));
}

TEST(Tcp, AnySegmentThatIsLostIsAnError) {
    const Buffers whole = connection_of(even_stream(20), 25);
    for (std::ptrdiff_t lost = 1; lost + 1 < std::ssize(whole); ++lost) {
        Buffers frames = whole;
        frames.erase(frames.begin() + lost);
        EXPECT_THAT(read_all(pcap(frames)).rules, ElementsAre("capture.tcp-gap")) << lost;
    }
}

TEST(Tcp, ACaptureThatJoinsWithinABlockSaysSo) {
    const Yield yield = read_all(pcap(segments_of(part(even_stream(20), 4), 25)));
    EXPECT_EQ(join(yield.payloads), part(even_stream(20), 10));
    EXPECT_THAT(yield.rules, ElementsAre("capture.tcp-start"));
}

TEST(Tcp, AnUnfinishedBlockIsTheSendersOnlyIfItClosed) {
    const Buffer stream = part(even_stream(3), 0, 26);
    const Yield closed = read_all(pcap(connection_of(stream, 20)));
    EXPECT_EQ(join(closed.payloads), stream);
    EXPECT_FALSE(closed.packets.back().cut_short);
    EXPECT_THAT(closed.rules, IsEmpty());
    const Yield open = read_all(pcap(segments_of(stream, 20)));
    EXPECT_TRUE(open.packets.back().cut_short);
    EXPECT_THAT(open.rules, ElementsAre("capture.truncated"));
}

TEST(Tcp, TheSendersGarbageReachesTheChecks) {
    const Buffer garbage = number(0x0a0001ff, 4);
    const Yield yield =
        read_all(pcap(connection_of(join({even_stream(3), garbage, even_stream(3)}), 1460)));
    EXPECT_THAT(yield.payloads, ElementsAre(even_stream(3), garbage, even_stream(3)));
}

TEST(Tcp, ASnapLengthCutIsBlamedOnTheCapture) {
    const Yield yield = read_all(pcap(connection_of(even_stream(8), 40), {.snap_length = 58 + 25}));
    EXPECT_EQ(yield.rules, Texts(2, "capture.snap-length"));
}

TEST(Tcp, ANewConnectionOnTheSamePortsIsReadToo) {
    Buffers frames = connection_of(even_stream(4), 15);
    std::ranges::copy(connection_of(even_stream(4), 15), std::back_inserter(frames));
    EXPECT_EQ(join(read_all(pcap(frames)).payloads), join({even_stream(4), even_stream(4)}));
}

TEST(Tcp, OtherStreamsAreSetAside) {
    Buffers frames = connection_of(text("GET / HTTP/1.1\r\nHost: x\r\n\r\n"), 100, {4001, 8080});
    std::ranges::copy(connection_of(noise(5000, 1), 1000, {4002, 22}), std::back_inserter(frames));
    std::ranges::copy(connection_of(noise(5000, 1), 1000, {7000, 40003}),
                      std::back_inserter(frames));
    frames.push_back(udp_frame(block(1)));
    const Yield yield = read_all(pcap(frames));
    EXPECT_THAT(yield.payloads, ElementsAre(block(1)));
    EXPECT_THAT(yield.skipped,
                ElementsAre("TCP without data: other traffic: 6", HasSubstr("text: 1"),
                            HasSubstr("SSH: 5"), HasSubstr("not recognised: 5")));
    EXPECT_THAT(yield.rules, ElementsAre("capture.set-aside"));
    EXPECT_EQ(join(read_all(pcap(frames), {.ports = {7000}}).payloads), noise(5000, 1));
}

TEST(Tcp, AnEncryptedStreamThatOpensLikeARecordIsNotChecked) {
    Buffer broken = block(1);
    broken[2] = std::byte{0};
    const auto yield_of = [&](const Buffer& rest) {
        Buffers frames = connection_of(join({broken, rest}), 1000);
        frames.push_back(udp_frame(block(2)));
        return read_all(pcap(frames));
    };
    EXPECT_THAT(yield_of(noise(3000, 5)).rules, ElementsAre("capture.set-aside"));
    EXPECT_THAT(yield_of(join(Buffers(300, broken))).skipped,
                ::testing::Not(::testing::Contains(HasSubstr("not recognised"))));
}

TEST(Tcp, AWrapperGoesAroundEachBlock) {
    const Buffer stream = join(Buffers(6, join({number(0xfefe, 2), block(1), number(0xee, 1)})));
    const Buffer file = pcap(connection_of(stream, 9));
    EXPECT_THAT(read_all(file).hints, ElementsAre(HasSubstr("--skip-head 2 --skip-tail 1")));
    EXPECT_EQ(read_all(file, {.skip = {2, 1}}).payloads, Buffers(6, block(1)));
}

TEST(Tcp, AStreamPastTheLimitIsGivenUpAloud) {
    Buffers frames;
    const Buffer start = part(even_stream(2), 0, 15);
    for (std::uint16_t port = 10000; port < 10000 + 4097; ++port) {
        frames.push_back(segment_at(0, start, syn, {port, 5000}));
    }
    const Yield yield = read_all(pcap(frames));
    EXPECT_EQ(std::ranges::count(yield.rules, "capture.limit"), 1);
    EXPECT_EQ(std::ranges::count(yield.payloads, block(1000)), 4097);
}

}  // namespace
}  // namespace northmark::samples
