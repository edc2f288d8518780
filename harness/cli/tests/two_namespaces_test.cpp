#include <gmock/gmock.h>

#include "harness/cli/tests/live_support.hpp"
#include "harness/io/network/address.hpp"

namespace northmark::testing {
namespace {

struct Crossing {
    std::string name;
    std::string listen;
    std::string send;
    std::string flow;  ///< As recorded, without the sender's port. Empty if nothing may arrive.
};

void PrintTo(const Crossing& crossing, std::ostream* stream) {
    *stream << crossing.name;
}

class TwoNamespaces : public ::testing::TestWithParam<Crossing> {};

TEST_P(TwoNamespaces, RecordGetsWhatReplaySends) {
    constexpr int cannot_set_up = 77;
    if (run_program({"sh", "-c", "unshare -rn ip link && command -v nsenter"}).status != 0) {
        GTEST_SKIP() << "network namespaces cannot be made here, or iproute2 is missing";
    }
    const Crossing& crossing = GetParam();
    const TemporaryFolder folder;
    const Flow made_up{.from = *numeric_endpoint("192.0.2.9", 1),
                       .to = *numeric_endpoint("239.1.1.9", 8600)};
    const std::string sent = write_datagrams(folder.path("sent.pcap"), {status_block}, {}, made_up);
    const std::string received = folder.path("received.pcap");
    const Outcome outcome =
        run_program({"env", crossing.flow.empty() ? "TRIES=5" : "TRIES=300", "unshare", "-rn",
                     "bash", source_path("harness/cli/tests/two_namespaces.sh"),
                     northmark_program(), received, crossing.listen, sent, crossing.send});
    if (outcome.status == cannot_set_up) {
        GTEST_SKIP() << "this kernel lacks veth or IPv6: " << outcome.err;
    }
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    ASSERT_THAT(outcome.err, ::testing::HasSubstr("sent 1 packet"));
    if (crossing.flow.empty()) {
        EXPECT_THAT(read_text(received + ".log"), ::testing::HasSubstr(": 0 packets recorded"));
        return;
    }
    const auto recording = open_recordings({received});
    const Packet* packet = recording->next();
    ASSERT_NE(packet, nullptr) << outcome.err;
    EXPECT_EQ(to_hex(packet->payload), status_block);
    EXPECT_EQ(network_address(Transport::udp, packet->flow->from).host + " > " +
                  to_string(packet->flow->to),
              crossing.flow);
}

INSTANTIATE_TEST_SUITE_P(
    Udp, TwoNamespaces,
    ::testing::Values(Crossing{"Multicast", "udp://239.1.1.1:8600?interface=far",
                               "--to=udp://239.1.1.1:8600?interface=192.0.2.1&ttl=2&loop=0",
                               "192.0.2.1 > 239.1.1.1:8600"},
                      Crossing{"OtherInterface", "udp://239.1.1.1:8600?interface=far",
                               "--to=udp://239.1.1.1:8600?interface=lo", ""},
                      Crossing{"OtherGroup", "udp://239.1.1.1:8600?interface=far",
                               "--to=udp://239.1.1.2:8600", ""},
                      Crossing{"RightSource", "udp://232.1.1.1:8600?interface=far&source=192.0.2.1",
                               "--to=udp://232.1.1.1:8600", "192.0.2.1 > 232.1.1.1:8600"},
                      Crossing{"WrongSource", "udp://232.1.1.1:8600?interface=far&source=192.0.2.7",
                               "--to=udp://232.1.1.1:8600", ""},
                      Crossing{"Ipv6Multicast", "udp://[ff15::1]:8600?interface=far",
                               "--to=udp://[ff15::1]:8600?interface=near",
                               "2001:db8::1 > [ff15::1]:8600"},
                      Crossing{"Broadcast", "udp://:8600", "--to=udp://192.0.2.255:8600",
                               "192.0.2.1 > 192.0.2.255:8600"},
                      Crossing{"Original", "udp://239.1.1.9:8600?interface=far", "--to-original",
                               "192.0.2.1 > 239.1.1.9:8600"}),
    ::testing::PrintToStringParamName());

}  // namespace
}  // namespace northmark::testing
