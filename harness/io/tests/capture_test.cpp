#include <algorithm>
#include <functional>

#include <gmock/gmock.h>

#include "harness/io/tests/samples.hpp"
#include "harness/support/testing/files.hpp"

namespace northmark::samples {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using testing::octets;

struct LinkForm {
    std::string name;
    std::uint32_t link_type;
    std::function<Buffer(const Buffer& udp_datagram)> frame;
};

std::vector<LinkForm> link_forms() {
    const auto after = [](std::string_view hex, bool is_v6 = false) {
        return [header = octets(hex), is_v6](const Buffer& datagram) {
            return join({header, is_v6 ? ipv6(datagram) : ipv4(datagram)});
        };
    };
    return {
        {"Ethernet", 1, after("020000000002 020000000001 0800")},
        {"Ethernet, IPv6", 1, after("020000000002 020000000001 86dd", true)},
        {"VLAN", 1, after("020000000002 020000000001 8100 0007 0800")},
        {"stacked VLAN", 1, after("020000000002 020000000001 88a8 0001 8100 0007 86dd", true)},
        {"MPLS", 1, after("020000000002 020000000001 8847 00001040 00002140")},
        {"SNAP", 1, after("020000000002 020000000001 0100 aaaa03 000000 0800")},
        {"cooked", 113, after("0000 0001 0006 0200000000010000 0800")},
        {"cooked, VLAN", 113, after("0000 0001 0006 0200000000010000 8100 0007 0800")},
        {"cooked 2", 276, after("0800 0000 00000002 0001 00 06 0200000000010000")},
        {"loopback", 0, after("02000000")},
        {"loopback, macOS IPv6", 0, after("1e000000", true)},
        {"OpenBSD loopback", 108, after("00000018", true)},
        {"raw IPv4", 101, after("")},
        {"raw IPv6", 101, after("", true)},
        {"IPv4 link", 228, after("")},
        {"IPv6 link", 229, after("", true)},
        {"IPv4 options", 1,
         [](const Buffer& udp) { return ethernet(ipv4(udp, {.option_words = 3})); }},
        {"IPv6 options", 101, [](const Buffer& udp) { return ipv6(udp, {.option_words = 1}); }},
        {"padding and FCS", 0x24000001,
         [](const Buffer& udp) { return join({ethernet(ipv4(udp)), Buffer(8), noise(4, 1)}); }},
    };
}

TEST(Captures, EveryLinkFormGivesTheSamePackets) {
    const Buffers sent = datagrams(6);
    for (const LinkForm& form : link_forms()) {
        SCOPED_TRACE(form.name);
        Buffers frames;
        for (const Buffer& payload : sent) {
            frames.push_back(form.frame(udp(payload)));
        }
        const Buffer file = pcap(frames, {.link_type = form.link_type});
        const Yield yield = read_all(file);
        EXPECT_EQ(yield.payloads, sent);
        EXPECT_THAT(yield.rules, IsEmpty());
        EXPECT_THAT(to_string(*yield.packets.back().flow),
                    ::testing::AnyOf("udp 192.0.2.1:4000 > 192.0.2.2:5000",
                                     "udp [2001:db8::1]:4000 > [2001:db8::2]:5000"));
        EXPECT_EQ(read_all(file, {.filter = "udp dst port 5000"}).payloads, sent);
        EXPECT_THAT(refusal(file, {.filter = "not port 5000"}), HasSubstr("excluded by --filter"));
    }
}

TEST(Captures, ByteOrderAndResolutionKeepTheTime) {
    for (const std::endian order : {std::endian::little, std::endian::big}) {
        for (const bool has_nanoseconds : {false, true}) {
            const Yield yield = read_all(pcap(
                udp_frames(datagrams(2)), {.order = order, .has_nanoseconds = has_nanoseconds}));
            EXPECT_EQ(yield.container, Container::pcap);
            EXPECT_EQ(yield.payloads, datagrams(2));
            EXPECT_EQ(format_time(*yield.packets.at(1).time), "2020-09-13T12:26:40.001Z");
        }
    }
}

TEST(Captures, PcapngMixesLinkTypesResolutionsAndSections) {
    const Pcapng little;
    const Pcapng big{std::endian::big};
    const Buffers sent = datagrams(5);
    const Buffer binary_ticks = join({big.option(2, text("eth0.7")), big.option(9, number(0x8a, 1)),
                                      big.option(14, number(1000, 8))});
    const Buffer last = udp_frame(sent[4]);
    const Yield yield = read_all(join({
        little.section(),
        little.interface(1),
        little.interface(101, little.option(9, number(9, 1))),
        little.packet(0, 1'500'000, udp_frame(sent[0])),
        little.block(4, Buffer(4)),      // Names: no frame.
        little.block(0xbad, Buffer(8)),  // Custom: Wireshark's frame 2.
        little.packet(1, 2'250'000'000, ipv6(udp(sent[1]))),
        big.section(),
        big.interface(1, binary_ticks),
        big.packet(0, 1536, udp_frame(sent[2])),
        big.block(2,
                  part(big.packet(0, 2048, udp_frame(sent[3])), 8, 20 + udp_frame(sent[3]).size())),
        big.block(3, join({number(last.size(), 4), last})),
    }));
    EXPECT_EQ(yield.container, Container::pcapng);
    EXPECT_EQ(yield.payloads, sent);
    EXPECT_THAT(yield.numbers, ElementsAre(1, 3, 4, 5, 6));
    EXPECT_THAT(yield.seconds, ElementsAre(1.5, 2.25, 1001.5, 1002));
    EXPECT_THAT(yield.rules, IsEmpty());
}

TEST(Captures, PcapngTellsWhatItCannotRead) {
    const Pcapng ng;
    const Buffer frame = udp_frame(block(1));
    const Buffer drops = ng.block(5, join({Buffer(12), ng.option(5, number(3, 8, ng.order))}));
    const Yield yield =
        read_all(join({ng.section(), ng.interface(1), ng.interface(127), ng.packet(0, 0, frame),
                       ng.packet(1, 0, frame), ng.packet(2, 0, frame), noise(41, 1),
                       ng.packet(0, 0, frame), drops}));
    EXPECT_THAT(yield.numbers, ElementsAre(1, 4));
    EXPECT_THAT(yield.rules,
                ElementsAre("capture.malformed", "capture.garbage", "capture.set-aside"));
    EXPECT_THAT(yield.skipped, ElementsAre("link type 127: cannot be read: 1"));
    EXPECT_THAT(yield.hints, ElementsAre(HasSubstr("were dropped")));
}

TEST(Captures, SnapLengthIsBlamedOnTheCapture) {
    const Buffers frames = udp_frames({block(1), join({block(2), block(3)}), block(4)});
    const Yield yield = read_all(pcap(frames, {.snap_length = 42 + 15}));
    ASSERT_THAT(yield.rules, ElementsAre("capture.snap-length"));
    EXPECT_EQ(yield.findings[0].packet, 2);
    EXPECT_EQ(yield.findings[0].offset, 15);
    EXPECT_EQ(yield.payloads.at(1).size(), 15);
    EXPECT_TRUE(yield.packets.at(1).cut_short);
    EXPECT_FALSE(yield.packets.at(2).cut_short);
    for (const std::size_t snap_length : {10U, 30U, 38U, 42U, 44U, 48U}) {
        EXPECT_EQ(read_all(pcap(frames, {.snap_length = snap_length})).rules,
                  Texts(3, "capture.snap-length"))
            << snap_length;
    }
}

TEST(Captures, HeadersThatLieAreReported) {
    Buffer overlong = udp_frame(block(2));
    overlong[14 + 20 + 5] = std::byte{40};
    Buffer bad_version = udp_frame(block(3));
    bad_version[14] = std::byte{0x55};
    const Yield yield = read_all(pcap({udp_frame(block(1)), overlong, bad_version}));
    EXPECT_EQ(yield.rules, Texts(2, "capture.malformed"));
}

using IpBuilder = Buffer (*)(const Buffer&, IpFields);

Buffers fragments_of(const Buffer& payload, IpBuilder ip, std::uint16_t identification = 1) {
    constexpr std::size_t size = 32;
    const Buffer datagram = udp(payload);
    Buffers fragments;
    for (std::size_t at = 0; at < datagram.size(); at += size) {
        fragments.push_back(
            ip(part(datagram, at, size), {.identification = identification,
                                          .fragment_offset = at,
                                          .has_more = at + size < datagram.size()}));
    }
    return fragments;
}

TEST(Fragments, ComeTogetherInAnyOrder) {
    const Buffer payload = block(1, 13);
    for (const IpBuilder ip : {ipv4, ipv6}) {
        Buffers fragments = fragments_of(payload, ip);
        ASSERT_EQ(fragments.size(), 4);
        std::ranges::sort(fragments);
        do {
            const Yield yield =
                read_all(pcap(fragments, {.link_type = 101}), {.filter = "port 5000"});
            EXPECT_THAT(yield.payloads, ElementsAre(payload));
            EXPECT_THAT(yield.numbers, ElementsAre(4));
            EXPECT_THAT(yield.rules, IsEmpty());
        } while (std::ranges::next_permutation(fragments).found);
    }
}

TEST(Fragments, CopiesAndAReusedIdentificationAreNoLoss) {
    const Buffers one = fragments_of(block(1, 7), ipv4);
    const Buffers two = fragments_of(block(2, 7), ipv4);
    const Yield copied = read_all(pcap({one[0], one[0], one[1], one[1]}, {.link_type = 101}));
    EXPECT_THAT(copied.payloads, ElementsAre(block(1, 7)));
    EXPECT_THAT(copied.rules, IsEmpty());
    const Yield reused = read_all(pcap({one[0], one[1], two[1], two[0]}, {.link_type = 101}));
    EXPECT_THAT(reused.payloads, ElementsAre(block(1, 7), block(2, 7)));
    EXPECT_THAT(reused.rules, IsEmpty());
}

TEST(Fragments, AnyThatIsLostIsAnError) {
    for (std::ptrdiff_t lost = 0; lost < 4; ++lost) {
        Buffers frames = fragments_of(block(1, 13), ipv4);
        frames.erase(frames.begin() + lost);
        frames.push_back(ipv4(udp(block(2))));
        const Yield yield = read_all(pcap(frames, {.link_type = 101}));
        EXPECT_THAT(yield.payloads, ElementsAre(block(2)));
        EXPECT_THAT(yield.rules, ElementsAre("capture.fragment")) << lost;
    }
}

TEST(Fragments, OfTwoDatagramsAreNotSpliced) {
    const Buffers one = fragments_of(block(1, 7), ipv4);
    const Buffers two = fragments_of(block(2, 7), ipv4);
    const Yield contradicted = read_all(pcap({one[0], two[0], two[1]}, {.link_type = 101}));
    EXPECT_THAT(contradicted.payloads, ElementsAre(block(2, 7)));
    EXPECT_THAT(contradicted.rules, ElementsAre("capture.fragment"));
    const Yield overdue = read_all(pcap({ipv4(udp(block(3))), one[0], two[1]},
                                        {.link_type = 101, .step_microseconds = 31'000'000}));
    EXPECT_THAT(overdue.payloads, ElementsAre(block(3)));
    EXPECT_EQ(overdue.rules, Texts(2, "capture.fragment"));
}

TEST(Fragments, PastTheLimitAreGivenUpAloud) {
    Buffers frames{ipv4(udp(block(1)))};
    const Buffer first = part(udp(block(1, 7)), 0, 32);
    for (std::uint16_t identification = 0; identification < 4100; ++identification) {
        frames.push_back(ipv4(first, {.identification = identification, .has_more = true}));
    }
    const Yield yield = read_all(pcap(frames, {.link_type = 101}));
    EXPECT_EQ(std::ranges::count(yield.rules, "capture.limit"), 4);
    EXPECT_EQ(std::ranges::count(yield.rules, "capture.fragment"), 4096);
}

}  // namespace
}  // namespace northmark::samples
