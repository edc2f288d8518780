#include "harness/replay/routing/router.hpp"

#include <gmock/gmock.h>

#include "harness/replay/tests/fakes.hpp"
#include "harness/support/error.hpp"

namespace northmark::testing {
namespace {

using ::testing::ElementsAre;

class Routing : public ::testing::Test {
protected:
    /// What matches `condition` goes to a, the rest to `others`. Returns "destination payload".
    std::vector<std::string> route(const std::string& hex, const std::string& condition,
                                   const std::optional<Flow>& flow = {}) {
        Router router(schedule_of({{.hex = hex, .flow = flow}}), newest_edition_of,
                      {.routes = {{parse_route_condition(condition), &a}}, .others = others});
        std::vector<std::string> deliveries;
        for (const ScheduledPacket& packet : drain(router)) {
            deliveries.push_back(packet.destination->name() + " " + to_hex(packet.payload));
        }
        unrouted = router.unrouted_packets();
        return deliveries;
    }

    NotingSender a{"a"};
    NotingSender b{"b"};
    std::vector<Sender*> others{&b};
    std::uint64_t unrouted = 0;
};

TEST_F(Routing, SplitsADatagramBetweenBlocks) {
    EXPECT_THAT(route("fe000401 fd000402 fe000403", "cat:254"),
                ElementsAre("a fe000401fe000403", "b fd000402"));
}

TEST_F(Routing, SplitsABlockBetweenSources) {
    EXPECT_THAT(route("0a000c 800001 800002 800001", "source:0/1"),
                ElementsAre("a 0a0009800001800001", "b 0a0006800002"));
}

TEST_F(Routing, KeepsARecordWithTheOneWhoseSourceItInherits) {
    EXPECT_THAT(route("01000f c0000100 4000 c0000200 4010", "cat:1,source:0/2"),
                ElementsAre("b 010009c00001004000", "a 010009c00002004010"));
}

TEST_F(Routing, DoesNotFixOrLoseFaultyData) {
    EXPECT_THAT(route("0a000b 800001 800002 8000", "source:0/1"),
                ElementsAre("a 0a000b8000018000028000"));
    EXPECT_THAT(route("0a0006800001 ffff", "source:0/1"), ElementsAre("a 0a0006800001ffff"));
    EXPECT_THAT(route("0a0099", "cat:10"), ElementsAre("a 0a0099"));
    EXPECT_THAT(route("", "cat:10"), ElementsAre("b "));
}

TEST_F(Routing, CopiesToEachOtherDestinationOrCountsWhatHasNone) {
    others = {&b, &a};
    EXPECT_THAT(route("fe0003", "cat:10"), ElementsAre("b fe0003", "a fe0003"));
    EXPECT_EQ(unrouted, 0U);
    others.clear();
    EXPECT_THAT(route("fe0003 0a0003", "cat:10"), ElementsAre("a 0a0003"));
    EXPECT_EQ(unrouted, 1U);
}

TEST_F(Routing, MatchesTheRecordedFlow) {
    const Flow flow{.from = *numeric_endpoint("::1", 5), .to = *numeric_endpoint("127.0.0.2", 6)};
    for (const char* condition : {"port:6", "to:127.0.0.2", "to:127.0.0.2:6,from:[::1]"}) {
        EXPECT_THAT(route("fe0003", condition, flow), ElementsAre("a fe0003")) << condition;
        EXPECT_THAT(route("fe0003", condition), ElementsAre("b fe0003")) << condition;
    }
    for (const char* condition : {"port:5", "to:127.0.0.3", "from:[::1]:6", "port:6,cat:1"}) {
        EXPECT_THAT(route("fe0003", condition, flow), ElementsAre("b fe0003")) << condition;
    }
}

TEST(RouteCondition, RefusesWhatItCannotRead) {
    for (const char* text :
         {"", "10", "cat:256", "cat:1,", "cat:1,cat:2", "source:7", "port:65536", "to:radar"}) {
        EXPECT_THROW((void)parse_route_condition(text), Error) << text;
    }
}

}  // namespace
}  // namespace northmark::testing
