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

constexpr Route second_route{4001, 6000};

/// A good flow, and between its datagrams those of another.
Buffer capture_beside_good_flow(const Buffers& others, Route route = second_route) {
    Buffers frames;
    for (const Buffer& other : others) {
        frames.push_back(udp_frame(other, route));
        frames.push_back(udp_frame(block(1)));
    }
    return pcap(frames);
}

Buffer dns_query() {
    // Its identification reads as CAT010, and a LEN of 1.
    return octets("0a00 0100 0001 0000 0000 0000 0474657374 00 0001 0001");
}

TEST(Flows, OtherTrafficIsCountedWithoutAFinding) {
    const Yield yield = read_all(pcap({
        ethernet(Buffer(28), 0x0806),
        udp_frame(dns_query(), {40000, 53}),
        udp_frame(block(1)),
        udp_frame(join({number(0x23, 1), Buffer(47)}), {123, 123}),
        udp_frame(octets("300b 020101 0406 7075626c6963"), {40001, 161}),
        udp_frame(text("0 errors since start\n"), {40002, 7777}),
        ethernet(ipv4(Buffer(8), {.protocol = 2})),
    }));
    EXPECT_THAT(yield.numbers, ElementsAre(3));
    EXPECT_THAT(yield.rules, IsEmpty());
    EXPECT_THAT(yield.skipped, ElementsAre("ARP: other traffic: 1", "IGMP: other traffic: 1",
                                           "udp 192.0.2.1:40000 > 192.0.2.2:53: DNS: 1",
                                           HasSubstr("NTP"), HasSubstr("SNMP"), HasSubstr("text")));
}

TEST(Flows, ABrokenFlowIsNeverSetAside) {
    using Damage = std::function<Buffer(Buffer, unsigned)>;
    const std::vector<std::pair<std::string, Damage>> damages{
        {"LEN too large",
         [](Buffer data, unsigned) {
             data[1] = std::byte{0x7f};
             return data;
         }},
        {"LEN zero",
         [](Buffer data, unsigned) {
             data[2] = std::byte{0};
             return data;
         }},
        {"LEN swapped",
         [](Buffer data, unsigned) {
             std::swap(data[1], data[2]);
             return data;
         }},
        {"unknown category",
         [](Buffer data, unsigned) {
             data[0] = std::byte{199};
             return data;
         }},
        {"cut", [](const Buffer& data, unsigned) { return part(data, 0, 6); }},
        {"random records", [](const Buffer& data,
                              unsigned seed) { return join({part(data, 0, 3), noise(14, seed)}); }},
        {"random after CAT",
         [](const Buffer& data, unsigned seed) {
             return join({part(data, 0, 1), noise(16, seed)});
         }},
        {"uneven prefix",
         [](const Buffer& data, unsigned seed) { return join({noise(seed % 7 + 1, seed), data}); }},
    };
    for (const auto& [name, damage] : damages) {
        for (const unsigned count : {3U, 40U}) {
            Buffers broken;
            for (unsigned index = 0; index < count; ++index) {
                broken.push_back(damage(block(index, 2), index));
            }
            const Yield yield = read_all(capture_beside_good_flow(broken));
            EXPECT_EQ(yield.payloads.size(), 2 * count) << name;
            EXPECT_TRUE(std::ranges::is_sorted(yield.numbers)) << name;
        }
    }
}

Buffers random_datagrams(unsigned count) {
    Buffers all;
    for (unsigned seed = 0; seed < count; ++seed) {
        all.push_back(noise(60, seed));
    }
    return all;
}

TEST(Flows, AnUnknownFlowIsNamedWithAWarning) {
    const Yield yield = read_all(capture_beside_good_flow(random_datagrams(40)));
    EXPECT_EQ(yield.payloads, Buffers(40, block(1)));
    ASSERT_THAT(yield.rules, ElementsAre("capture.set-aside"));
    EXPECT_THAT(yield.findings[0].message, HasSubstr("--port 6000"));
    EXPECT_THAT(yield.skipped,
                ElementsAre("udp 192.0.2.1:4001 > 192.0.2.2:6000: not recognised: 40"));
}

TEST(Flows, WhateverGoesToAnAsterixPortIsChecked) {
    EXPECT_EQ(read_all(capture_beside_good_flow(random_datagrams(4), {4001, 5000})).payloads.size(),
              8);
    EXPECT_EQ(read_all(capture_beside_good_flow(random_datagrams(4), {4001, 8600})).payloads.size(),
              8);
}

TEST(Flows, AsterixIsFoundOnAWellKnownPort) {
    EXPECT_EQ(read_all(pcap(udp_frames(datagrams(3), {123, 53}))).payloads, datagrams(3));
}

TEST(Flows, OneThatProvesItselfLateIsCheckedOrAnError) {
    Buffers payloads = random_datagrams(5);
    payloads.push_back(block(1));
    EXPECT_EQ(read_all(pcap(udp_frames(payloads))).payloads, payloads);

    payloads = random_datagrams(20);
    payloads.push_back(block(1));
    const Yield yield = read_all(pcap(udp_frames(payloads)));
    EXPECT_THAT(yield.numbers, ElementsAre(21));
    EXPECT_THAT(yield.rules, ElementsAre("capture.missed"));
}

TEST(Flows, PortForcesOneAndExcludesTheRest) {
    const Yield yield = read_all(capture_beside_good_flow(random_datagrams(3)), {.ports = {6000}});
    EXPECT_EQ(yield.payloads, random_datagrams(3));
    EXPECT_THAT(yield.skipped, ElementsAre(HasSubstr(":5000: excluded by --port: 3")));
}

TEST(Flows, FilterExcludesWithoutAFinding) {
    const Buffer file = capture_beside_good_flow(random_datagrams(3));
    for (const char* filter : {"not port 6000", "ether src 02:00:00:00:00:01 and port 5000"}) {
        const Yield yield = read_all(file, {.filter = filter});
        EXPECT_THAT(yield.numbers, ElementsAre(2, 4, 6));
        EXPECT_THAT(yield.rules, IsEmpty());
        EXPECT_THAT(yield.skipped, ElementsAre(HasSubstr(":6000: excluded by --filter: 3")));
    }
    EXPECT_THAT(refusal(file, {.filter = "udp prot 1"}), HasSubstr("the filter 'udp prot 1'"));
}

TEST(Flows, FilterForcesOnlyWhereItNamesThePorts) {
    const Buffer file = capture_beside_good_flow(random_datagrams(3));
    for (const char* filter : {"udp port 6000 or 5000", "port 5000 || dst portrange 6000-6009"}) {
        EXPECT_EQ(read_all(file, {.filter = filter}).payloads.size(), 6) << filter;
    }
    for (const char* filter : {"udp", "not port 53", "port 1 or host 192.0.2.1"}) {
        const Yield yield = read_all(file, {.filter = filter});
        EXPECT_EQ(yield.payloads.size(), 3) << filter;
        EXPECT_THAT(yield.rules, ElementsAre("capture.set-aside")) << filter;
    }
}

TEST(Flows, KeepTheirOwnAddressesOnceTheyAreRoutine) {
    constexpr unsigned flows = 600;  // Enough to share places in the cache.
    Buffers frames;
    for (unsigned index = 0; index < 5 * flows; ++index) {
        const Buffer datagram = udp(block(1), {static_cast<std::uint16_t>(10000 + index % flows)});
        frames.push_back(index % 2 == 0 ? ethernet(ipv4(datagram))
                                        : ethernet(ipv6(datagram), 0x86dd));
    }
    const Yield yield = read_all(pcap(frames));
    ASSERT_TRUE(yield.payloads == Buffers(frames.size(), block(1)));
    for (unsigned index = 0; index < frames.size(); ++index) {
        const Endpoint from = yield.packets[index].flow.value().from;
        ASSERT_EQ(from.port, 10000 + index % flows);
        ASSERT_EQ(from.version, index % 2 == 0 ? IpVersion::v4 : IpVersion::v6);
    }
}

TEST(Flows, ThatAreRoutineStillShowEachKindOfLoss) {
    const Buffer good = udp_frame(block(1));
    const std::vector<std::pair<Buffer, std::string>> cases{
        {part(good, 0, good.size() - 1), "capture.malformed"},
        {ethernet(ipv4(part(udp(block(1, 3)), 0, 16), {.has_more = true})), "capture.fragment"}};
    for (const auto& [odd_frame, rule] : cases) {
        Buffers frames(60, good);
        frames[10] = odd_frame;
        const Yield yield = read_all(pcap(frames, {.step_microseconds = 1'000'000}));
        ASSERT_THAT(yield.rules, ElementsAre(rule));
        EXPECT_EQ(yield.findings[0].packet, 11);
    }
}

TEST(Flows, ACaptureOfOtherTrafficIsRefusedInOneSentence) {
    EXPECT_EQ(refusal(pcap({ethernet(Buffer(28), 0x0806)})),
              "no ASTERIX was found in the data, only ARP (1 packet, other traffic)");
}

TEST(Flows, ATunnelIsAWarning) {
    const Yield yield =
        read_all(pcap({udp_frame(block(1)), ethernet(ipv4(Buffer(40), {.protocol = 47}))}));
    EXPECT_THAT(yield.rules, ElementsAre("capture.set-aside"));
}

TEST(Flows, MoreThanTheTableHoldsAreStillCounted) {
    constexpr std::uint16_t flows = 17000;
    Buffers frames(flows, udp_frame(dns_query(), {0, 53}));
    for (std::uint16_t port = 0; port < flows; ++port) {
        std::ranges::copy(number(20000U + port, 2), frames[port].begin() + 34);
    }
    frames.front() = frames.back() = udp_frame(block(1));
    const Yield yield = read_all(pcap(frames));
    EXPECT_THAT(yield.numbers, ElementsAre(1, flows));
    ASSERT_EQ(yield.skipped.size(), 1001);
    EXPECT_EQ(yield.skipped.back(), "further flows: too many to list: 15998");
}

Buffers wrapped_datagrams(Wrapper wrapper) {
    Buffers all = datagrams(20);
    unsigned seed = 0;
    for (Buffer& datagram : all) {
        ++seed;
        datagram = join({noise(wrapper.head, seed), datagram, noise(wrapper.tail, seed + 100)});
    }
    return all;
}

TEST(Wrappers, AreNamedOnceAndCutOnRequest) {
    const std::vector<std::pair<Wrapper, std::string>> cases{
        {{2, 0}, "use --skip-head 2"},
        {{0, 8}, "use --skip-tail 8"},
        {{12, 4}, "use --skip-head 12 --skip-tail 4"}};
    for (const auto& [wrapper, advice] : cases) {
        const Buffer file = pcap(udp_frames(wrapped_datagrams(wrapper)));
        const Yield uncut = read_all(file);
        EXPECT_EQ(uncut.payloads, wrapped_datagrams(wrapper));
        EXPECT_THAT(uncut.hints, ElementsAre(::testing::EndsWith(advice)));
        EXPECT_THAT(read_all(file, {.skip = {1, 1}}).hints,
                    ElementsAre(::testing::EndsWith(advice)));

        const Yield cut = read_all(file, {.skip = wrapper});
        EXPECT_EQ(cut.payloads, datagrams(20));
        EXPECT_EQ(cut.packets.back().base_offset, wrapper.head);
        EXPECT_THAT(cut.hints, IsEmpty());
    }
}

TEST(Wrappers, AreNotSuggestedUnlessAllDatagramsFit) {
    Buffers payloads = wrapped_datagrams({0, 8});
    payloads.push_back(block(1));
    EXPECT_THAT(read_all(pcap(udp_frames(payloads))).hints, IsEmpty());
}

TEST(Wrappers, AreNotCutFromAFlowWithout) {
    const Yield yield =
        read_all(capture_beside_good_flow(wrapped_datagrams({2, 0})), {.skip = {2, 0}});
    EXPECT_EQ(yield.payloads.at(0), datagrams(1)[0]);
    EXPECT_EQ(yield.payloads.at(39), block(1));
    EXPECT_THAT(yield.hints, ElementsAre(HasSubstr(":5000 has no wrapper")));
}

TEST(Wrappers, OradisFramesInDatagramsNeedNoFlag) {
    const Buffer two = join({oradis_frame(block(1), 5), oradis_frame(block(2, 2), 6)});
    const Yield yield = read_all(pcap(udp_frames({two, oradis_frame(block(3), 7)})));
    EXPECT_THAT(yield.payloads, ElementsAre(block(1), block(2, 2), block(3)));
    EXPECT_THAT(yield.numbers, ElementsAre(1, 1, 2));
    EXPECT_EQ(yield.packets.at(1).base_offset, 22);
    EXPECT_THAT(yield.rules, IsEmpty());
    EXPECT_THAT(read_all(pcap(udp_frames({two, part(two, 0, 20)}))).rules,
                ElementsAre("capture.malformed"));
}

}  // namespace
}  // namespace northmark::samples
