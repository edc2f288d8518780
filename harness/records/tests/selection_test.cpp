#include <gmock/gmock.h>

#include "harness/records/selection/selected_packets.hpp"
#include "harness/support/error.hpp"
#include "harness/support/testing/editions.hpp"
#include "harness/support/testing/files.hpp"
#include "harness/support/testing/packets.hpp"

namespace northmark::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

std::vector<std::string> selected_from(const char* payload, Selection selection) {
    PacketList packets({octets(payload)});
    Editions editions(built_in_catalog());
    SelectedPackets selected(packets, editions, std::move(selection));
    std::vector<std::string> payloads;
    while (const Packet* packet = selected.next()) {
        payloads.push_back(to_hex(packet->payload));
    }
    return payloads;
}

Selection where(const char* text) {
    return {.where = Expression(text, built_in_catalog())};
}

TEST(Selecting, CutsADatagramDownToTheRecordsAskedFor) {
    const char* payload = "0a0009 800007 800008  0b0006 800007  030004ff";
    EXPECT_THAT(selected_from(payload, {}), ElementsAre(to_hex(octets(payload))));
    EXPECT_THAT(selected_from(payload, {.categories = {Category{3}}}), ElementsAre("030004ff"));
    EXPECT_THAT(selected_from(payload, {.sources = {{0, 7}}}),
                ElementsAre("0a00068000070b0006800007"));
    EXPECT_THAT(selected_from(payload, where("I010/010/SIC > 7")), ElementsAre("0a0006800008"));
    EXPECT_THAT(selected_from(payload, {.categories = {Category{11}}, .sources = {{0, 8}}}),
                IsEmpty());
}

TEST(Selecting, WritesInASourceThatWasInherited) {
    EXPECT_THAT(selected_from("01000f c0 0102 20  60 a0 0001  60 a0 0002", where("I001/161")),
                ElementsAre("01000de00102a0000160a00002"));
}

TEST(Selecting, KeepsDamageUnlessItIsKnownToBeAnothers) {
    EXPECT_THAT(selected_from("0a0008 800007 8000", where("I010/010/SIC == 8")),
                ElementsAre("0a00058000"));
    EXPECT_THAT(selected_from("0a0008 800007 8000", {.sources = {{0, 8}}}), IsEmpty());
    EXPECT_THAT(selected_from("0a0008 800007 8000", where("I011/010")), IsEmpty());
    EXPECT_THAT(selected_from("0a0006 800007 ff", {.categories = {Category{10}}}),
                ElementsAre("0a0006800007ff"));
}

/// The numbers of the packets in the window, of ten that start five seconds before midnight.
std::vector<std::uint64_t> packets_between(const char* from, const char* until) {
    PacketList packets(std::vector<Buffer>(10), *parse_time("2020-09-13T23:59:55Z"));
    Selection selection{.window = {parse_time_bound(from), parse_time_bound(until)}};
    std::vector<std::uint64_t> numbers;
    while (const Packet* packet = packets.next()) {
        if (selection.admits(*packet)) {
            numbers.push_back(packet->number);
        }
    }
    return numbers;
}

TEST(TimeWindows, TakeOffsetsTimesOfDayAndDates) {
    EXPECT_THAT(packets_between("1s", "3s"), ElementsAre(2, 3));
    EXPECT_THAT(packets_between("23:59:59", "00:00:01"), ElementsAre(5, 6));
    EXPECT_THAT(packets_between("00:00:03", "00:01"), ElementsAre(9, 10));
    EXPECT_THAT(packets_between("23:00", "23:59:56.5"), ElementsAre(1, 2));
    EXPECT_THAT(packets_between("2020-09-14T00:00:04Z", "1h"), ElementsAre(10));
}

TEST(TimeWindows, RefuseWhatCannotWork) {
    EXPECT_THROW(packets_between("3s", "1s"), Error);
    EXPECT_THROW(std::ignore = parse_time_bound("noon"), Error);
    Selection selection{.window = {parse_time_bound("1s"), {}}};
    EXPECT_THROW(std::ignore = selection.admits(Packet{}), Error);
}

}  // namespace
}  // namespace northmark::testing
