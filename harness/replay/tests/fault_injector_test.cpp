#include "harness/replay/impairments/fault_injector.hpp"

#include <algorithm>
#include <bit>

#include <gmock/gmock.h>

#include "harness/support/testing/files.hpp"
#include "northmark/codec/catalog.hpp"

namespace northmark {
namespace {

using namespace std::chrono_literals;
using ::testing::ElementsAre;
using FaultKind = Impairment::Kind;
using Packets = std::vector<ScheduledPacket>;

/// A CAT010 record whose time of day is 1 s.
Buffer intact() {
    return testing::octets("0a 00 0a d0 00 07 02 00 00 80");
}

/// Packet N is due at N seconds.
class OneEverySecond final : public ScheduledSource {
public:
    explicit OneEverySecond(std::uint64_t count) : count_(count) {}

    bool next(ScheduledPacket& packet) override {
        packet = {.due = std::chrono::seconds(given_), .payload = intact(), .number = given_};
        return given_++ < count_;
    }

private:
    std::uint64_t count_;
    std::uint64_t given_ = 0;
};

Packets inject(const Impairment& fault, std::uint64_t count = 6, std::uint64_t seed = 1) {
    const Catalog catalog;
    FaultInjector injector(std::make_unique<OneEverySecond>(count), fault, seed,
                           [&](const Block& block) { return catalog.newest(block.category()); });
    Packets packets;
    for (ScheduledPacket packet; injector.next(packet);) {
        packets.push_back(packet);
    }
    EXPECT_TRUE(std::ranges::is_sorted(packets, {}, &ScheduledPacket::due));
    return packets;
}

std::vector<std::uint64_t> numbers_of(const Packets& packets) {
    std::vector<std::uint64_t> numbers;
    std::ranges::transform(packets, std::back_inserter(numbers), &ScheduledPacket::number);
    return numbers;
}

TEST(FaultInjector, StrikesOnlyWithinItsWindow) {
    const auto numbers = [](FaultKind kind) {
        return numbers_of(inject({.kind = kind, .amount = 2500ms, .from = 1s, .until = 3s}));
    };
    EXPECT_THAT(numbers(FaultKind::outage), ElementsAre(0, 3, 4, 5));
    EXPECT_THAT(numbers(FaultKind::duplication), ElementsAre(0, 1, 1, 2, 2, 3, 4, 5));
    EXPECT_THAT(numbers(FaultKind::reordering), ElementsAre(0, 2, 1, 3, 4, 5));
    EXPECT_THAT(numbers(FaultKind::delay), ElementsAre(0, 3, 1, 4, 2, 5));
}

TEST(FaultInjector, ReorderingLosesNothingAtTheEnd) {
    EXPECT_THAT(numbers_of(inject({.kind = FaultKind::reordering}, 3)), ElementsAre(1, 0, 2));
}

TEST(FaultInjector, LosesItsShareAsTheSeedDecides) {
    const Impairment loss{.kind = FaultKind::loss, .probability = 0.25};
    const auto kept = numbers_of(inject(loss, 2000, 7));
    EXPECT_NEAR(static_cast<double>(kept.size()), 1500, 60);
    EXPECT_EQ(kept, numbers_of(inject(loss, 2000, 7)));
    EXPECT_NE(kept, numbers_of(inject(loss, 2000, 8)));
    EXPECT_EQ(inject({.kind = FaultKind::loss, .probability = 0}).size(), 6U);
}

TEST(FaultInjector, JitterSpreadsOverItsWholeRange) {
    std::vector<Duration> delays;
    for (const auto& packet : inject({.kind = FaultKind::jitter, .amount = 3s}, 200)) {
        delays.push_back(packet.due - std::chrono::seconds(packet.number));
    }
    const auto [least, most] = std::ranges::minmax(delays);
    EXPECT_TRUE(least >= 0s && least < 300ms);
    EXPECT_TRUE(most > 2700ms && most <= 3s);
}

TEST(FaultInjector, ClockJumpsBackOverMidnight) {
    const Packets packets = inject({.kind = FaultKind::clock_jump, .amount = -2s, .from = 1s}, 2);
    EXPECT_EQ(packets.at(0).payload, intact());
    EXPECT_EQ(to_hex(packets.at(1).payload), "0a000ad0000702a8bf80");
}

TEST(FaultInjector, TruncationLeavesAShorterBeginning) {
    for (const auto& packet : inject({.kind = FaultKind::truncation}, 100)) {
        EXPECT_TRUE(!packet.payload.empty() && packet.payload.size() < intact().size());
        EXPECT_TRUE(to_hex(intact()).starts_with(to_hex(packet.payload)));
    }
}

TEST(FaultInjector, FlipsExactlyOneBit) {
    const Buffer original = intact();
    for (const auto& packet : inject({.kind = FaultKind::bit_flip}, 100)) {
        int flipped = 0;
        for (std::size_t at = 0; at < original.size(); ++at) {
            flipped += std::popcount(std::to_integer<unsigned>(original[at] ^ packet.payload[at]));
        }
        EXPECT_EQ(flipped, 1);
    }
}

}  // namespace
}  // namespace northmark
