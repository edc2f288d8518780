#include <gmock/gmock.h>

#include "harness/io/tests/samples.hpp"
#include "harness/support/testing/files.hpp"

namespace northmark::samples {

namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

Buffer behind(std::string_view header, const Buffer& content) {
    return join({testing::octets(header), content});
}

Buffer in_gre(std::string_view header, const Buffer& content) {
    return ethernet(ipv4(behind(header, content), {.protocol = 47}));
}

Buffer in_vxlan(const Buffer& frame) {
    return udp_frame(behind("08000000 00006400", frame), {.to = 4789});
}

TEST(Tunnels, EachKindGivesTheDatagramWithin) {
    const Buffer payload = block(100);
    const Buffer packet = ipv4(udp(payload));
    const Buffer frame = udp_frame(payload);
    const std::vector<std::pair<std::uint32_t, Buffer>> frames{
        {1, in_gre("0000 0800", packet)},
        {1, in_gre("b000 6558 00000000 00000001 00000002", frame)},
        {1, in_gre("0000 88be", frame)},
        {1, in_gre("1000 88be 00000001 1001000100000000", frame)},
        {1, in_gre("1000 22eb 00000001 200100010000000000000001 0000000000000000", frame)},
        {1, ethernet(ipv4(packet, {.protocol = 4}))},
        {1, ethernet(ipv4(ipv6(udp(payload)), {.protocol = 41}))},
        {1, in_vxlan(in_vxlan(frame))},
        {1, udp_frame(behind("0100 6558 00000100 00000000", frame), {.to = 6081})},
        {1, udp_frame(behind("01 00 0001 00 0a01c0 01", frame), {.to = 37008})},
        {1, ethernet(behind("1100 0001 0028 0021", packet), 0x8864)},
        {1, ethernet(behind("0030 0001 0800", packet), 0x892f)},
        {9, behind("ff03 0021", packet)},
        {9, behind("21", packet)},
        {50, behind("0f00 0800", packet)},
        {104, behind("0f00 0800", packet)},
        {239, behind("02000000 0500 0a00 00000000 2a00 0900", packet)},
    };
    for (const auto& [link_type, wrapped] : frames) {
        const Yield yield = read_all(pcap({wrapped, wrapped}, {.link_type = link_type}));
        EXPECT_THAT(yield.payloads, ElementsAre(payload, payload)) << to_hex(wrapped);
        EXPECT_THAT(yield.rules, IsEmpty()) << to_hex(wrapped);
    }
}

TEST(Tunnels, FragmentsOfTheOuterPacketAreJoinedFirst) {
    const Buffer gre = behind("0000 6558", udp_frame(block(100, 9)));
    const Yield yield =
        read_all(pcap({ethernet(ipv4(part(gre, 0, 64), {.protocol = 47, .has_more = true})),
                       ethernet(ipv4(part(gre, 64), {.protocol = 47, .fragment_offset = 64}))}));
    EXPECT_THAT(yield.payloads, ElementsAre(block(100, 9)));
}

TEST(Tunnels, NestingIsLimitedAndAFilterSeesTheInnerPacket) {
    const Buffer deepest = in_vxlan(in_vxlan(in_vxlan(in_vxlan(udp_frame(block(100))))));
    EXPECT_THAT(read_all(pcap({deepest, in_vxlan(deepest)})).rules,
                ElementsAre("capture.set-aside"));
    EXPECT_EQ(read_all(pcap({deepest}), {.filter = "port 5000"}).payloads.size(), 1U);
    EXPECT_THAT(refusal(pcap({deepest}), {.filter = "not port 5000"}),
                HasSubstr("excluded by --filter"));
}

TEST(Llc, BlocksAreReadWithoutThePaddingAndSpanningTreeIsNot) {
    const Yield yield =
        read_all(pcap({ethernet(join({behind("2aa003", block(100)), Buffer(33)}), 13),
                       ethernet(behind("424203", Buffer(35)), 38)}));
    EXPECT_THAT(yield.payloads, ElementsAre(block(100)));
    EXPECT_THAT(yield.skipped, ElementsAre("LLC: other traffic: 1"));
    EXPECT_THAT(to_string(yield.packets.at(0).flow.value()), ::testing::EndsWith("/42"));
}

TEST(Filter, ADirectionNeedsACaptureThatRecordsIt) {
    const auto cooked = [](std::string_view direction, double time) {
        return join({testing::octets("0800 0000 00000002 0001"),
                     behind(direction, testing::octets("06 0000000000000000")),
                     ipv4(udp(block(time)))});
    };
    const Buffer file = pcap({cooked("00", 1), cooked("04", 2)}, {.link_type = 276});
    EXPECT_THAT(read_all(file, {.filter = "inbound"}).payloads, ElementsAre(block(1)));
    EXPECT_THAT(read_all(file, {.filter = "outbound and ifindex 2"}).payloads,
                ElementsAre(block(2)));
    EXPECT_THAT(refusal(pcap({udp_frame(block(1))}), {.filter = "inbound"}),
                HasSubstr("tcpdump -i any"));
}

TEST(OtherCaptureFormats, AreReadOrRefusedByName) {
    EXPECT_THAT(refusal(join({text("snoop"), Buffer(3), block(1), block(2)})),
                ::testing::AllOf(HasSubstr("snoop"), HasSubstr("editcap")));

    const Buffers frames = udp_frames(datagrams(5));
    Buffer old_version = pcap(frames);
    old_version[6] = std::byte{2};
    EXPECT_EQ(read_all(old_version).payloads, datagrams(5));
    EXPECT_THAT(read_all(part(old_version, 0, old_version.size() - 1)).rules,
                ElementsAre("capture.truncated"));

    Buffer nokia = pcap({});
    for (const Buffer& frame : frames) {
        nokia = join({nokia, part(pcap({frame}), 24, 16), Buffer(4), frame});
    }
    EXPECT_EQ(read_all(nokia).payloads, datagrams(5));
}

TEST(FurtherRecorders, GiveTheirPayloadsAndTimes) {
    constexpr auto little = std::endian::little;
    const auto rply = [](const Buffer& payload, unsigned later) {
        return join({number(payload.size(), 4, little), number(later, 4, little), payload});
    };
    const Yield replayed =
        read_all(join({rply(block(1), 0), rply(block(2), 250), rply(block(3), 250)}));
    EXPECT_EQ(replayed.container, Container::rply);
    EXPECT_THAT(replayed.seconds, ElementsAre(0, 0.25, 0.5));

    const auto numbered = [](const Buffer& frame, unsigned sequence) {
        return join({number(frame.size() + 4, 2), number(sequence, 4), part(frame, 2)});
    };
    const Yield with_sequence = read_all(
        join({numbered(final_frame(block(1), 100), 7), numbered(final_frame(block(2), 250), 8)}));
    EXPECT_THAT(with_sequence.payloads, ElementsAre(block(1), block(2)));
    EXPECT_THAT(with_sequence.seconds, ElementsAre(1, 2.5));
}

TEST(DecoratedHexLog, LabelsArePassedOverButDamagedHexIsNot) {
    const std::string hex = to_hex(block(1));
    const Yield yield = read_all(text("005 20:44:01.863] " + hex + " L1L2\n006 20:44:02.000] " +
                                      hex + " CH1\n007 20:44:03.000] " + hex + " 0a000ad0zz\n"));
    EXPECT_THAT(yield.payloads, ElementsAre(block(1), block(1)));
    EXPECT_THAT(yield.seconds, ElementsAre(::testing::DoubleEq(74641.863), 74642));
    EXPECT_THAT(yield.rules, ElementsAre("capture.malformed"));
}

}  // namespace

}  // namespace northmark::samples
