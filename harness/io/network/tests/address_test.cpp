#include "harness/io/network/address.hpp"

#include <gmock/gmock.h>

#include "harness/io/network/receiver.hpp"
#include "harness/io/network/sender.hpp"
#include "harness/support/error.hpp"

namespace northmark {
namespace {

using namespace std::chrono_literals;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

TEST(NetworkAddress, ReadsHostPortAndOptions) {
    const std::vector<std::pair<std::string, NetworkAddress>> cases{
        {"udp://127.0.0.1:8600", {.host = "127.0.0.1", .port = 8600}},
        {"udp://:0", {}},
        {"udp://[fe80::1%eth0]:65535", {.host = "fe80::1", .port = 65535, .interface = "eth0"}},
        {"udp://239.1.2.3:1?interface=lo&ttl=255&loop=0",
         {.host = "239.1.2.3", .port = 1, .interface = "lo", .ttl = 255, .loop = false}},
        {"udp://232.0.0.1:1?source=a&source=b&buffer=2M",
         {.host = "232.0.0.1", .port = 1, .sources = {"a", "b"}, .buffer_octets = 2 << 20}},
        {"tcp://radar:9?listen&wait=1.5s",
         {.transport = Transport::tcp, .host = "radar", .port = 9, .listen = true, .wait = 1500ms}},
    };
    for (const auto& [text, address] : cases) {
        EXPECT_EQ(parse_network_address(text), address) << text;
    }
}

TEST(NetworkAddress, NamesWhatIsWrong) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"127.0.0.1:8600", "expected udp://HOST:PORT"},
        {"udp://127.0.0.1", "the port is missing"},
        {"udp://[::1]", "the port is missing"},
        {"udp://::1:8600", "goes in brackets"},
        {"udp://h:65536", "from 0 to 65535"},
        {"udp://h:-1", "from 0 to 65535"},
        {"udp://h:1?ttl=256", "ttl must be a number from 0 to 255"},
        {"udp://h:1?ttl=0", "interface=lo"},
        {"udp://h:1?interfase=lo", "did you mean 'interface'"},
        {"udp://h:1?interface", "needs a value"},
        {"udp://h:1?listen", "udp has no option 'listen'"},
        {"udp://h:1?loop=perhaps", "0 or 1"},
        {"udp://h:1?buffer=513M", "from 0 to 512"},
        {"tcp://h:1?wait=3", "a duration"},
        {"udp://" + std::string(5000, 'h'), "at most 4096"},
    };
    for (const auto& one : cases) {
        EXPECT_THAT([&] { return parse_network_address(one.first); },
                    ThrowsMessage<Error>(HasSubstr(one.second)));
    }
}

TEST(NetworkAddress, RefusesAShortenedIpv4Address) {
    EXPECT_EQ(to_string(resolve("127.0.0.2", 5)), "127.0.0.2:5");
    EXPECT_THROW((void)resolve("127.2", 5), Error);
}

TEST(NetworkAddress, KnowsMulticastGroups) {
    for (const char* group : {"224.0.0.0", "239.255.255.255", "ff02::1"}) {
        EXPECT_TRUE(is_multicast(*numeric_endpoint(group, 1))) << group;
    }
    for (const char* other : {"223.255.255.255", "255.255.255.255", "e000::1"}) {
        EXPECT_FALSE(is_multicast(*numeric_endpoint(other, 1))) << other;
    }
}

TEST(NetworkAddress, RefusesOptionsOfTheOtherDirection) {
    for (const char* text : {"udp://127.0.0.1:1?buffer=1M", "udp://:1", "udp://127.0.0.1:0",
                             "udp://127.0.0.1:1?interface=absent0"}) {
        EXPECT_THROW((void)open_sender(parse_network_address(text)), Error) << text;
    }
    for (const char* text : {"udp://127.0.0.1:0?ttl=1", "udp://127.0.0.1:0?source=127.0.0.1"}) {
        EXPECT_THROW((void)open_receiver(parse_network_address(text)), Error) << text;
    }
}

}  // namespace
}  // namespace northmark
