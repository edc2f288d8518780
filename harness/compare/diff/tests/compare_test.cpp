#include "harness/compare/diff/compare.hpp"

#include <algorithm>
#include <random>

#include <gmock/gmock.h>

#include "harness/support/error.hpp"
#include "harness/support/testing/editions.hpp"
#include "harness/support/testing/files.hpp"
#include "harness/support/testing/packets.hpp"
#include "northmark/codec/record_builder.hpp"

namespace northmark::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using Datagrams = std::vector<Buffer>;

CompareResult compared(const Datagrams& a, const Datagrams& b, const CompareOptions& options = {}) {
    validate(options, built_in_catalog());
    Editions editions(built_in_catalog(), {{.category = Category{10}, .version = Version{1, 1}}});
    PacketList packets_a(a);
    PacketList packets_b(b);
    return compare_records(packets_a, packets_b, editions, {}, options);
}

/// Same, changed, missing, extra.
std::array<std::uint64_t, 4> counts_of(const CompareResult& result) {
    return {result.same, result.changed, result.missing, result.extra};
}

Buffer block_with(std::initializer_list<std::pair<const char*, double>> values) {
    RecordBuilder record(built_in(10));
    for (const auto& [path, value] : values) {
        record.set(path, value);
    }
    Buffer block;
    EXPECT_FALSE(record.append_block_to(block).has_value());
    return block;
}

/// Five tracks that move, with a status message after every ninth report.
Datagrams moving_traffic(int count, double time_shift = 0, double x_shift = 0) {
    Datagrams traffic;
    for (int step = 0; step < count; ++step) {
        const double time = step + time_shift;
        traffic.push_back(step % 10 == 9 ? block_with({{"000", 3}, {"140", time}})
                                         : block_with({{"000", 1},
                                                       {"140", time},
                                                       {"161/TRK", step % 5},
                                                       {"042/X", step * 10 + x_shift}}));
    }
    return traffic;
}

Datagrams without(Datagrams traffic, std::ptrdiff_t first, std::ptrdiff_t count) {
    traffic.erase(traffic.begin() + first, traffic.begin() + first + count);
    return traffic;
}

TEST(Compare, NothingIsNotEqual) {
    EXPECT_FALSE(compared({}, {}).is_equal());
    EXPECT_TRUE(compared(moving_traffic(3), moving_traffic(3)).is_equal());
    EXPECT_THAT(counts_of(compared(moving_traffic(3), {})), ElementsAre(0, 0, 3, 0));
    EXPECT_THAT(counts_of(compared({}, moving_traffic(3))), ElementsAre(0, 0, 0, 3));
}

TEST(Compare, ARecordKeepsTheSourceThatItInherits) {
    // Two CAT001 plots, of which the second has no I001/010.
    const Datagrams together{octets("010009 c0 0107 00 40 00")};
    const Datagrams apart{octets("010007 c0 0107 00"), octets("010005 40 00")};
    const CompareResult result = compared(together, apart);
    EXPECT_THAT(counts_of(result), ElementsAre(1, 1, 0, 0));
    EXPECT_THAT(differences_of(result), HasSubstr("source  1/7 -> absent"));
    EXPECT_TRUE(compared(together, together).is_equal());
    EXPECT_TRUE(compared(together, apart, {.ignored = {"I001/010"}}).is_equal());
}

TEST(Compare, BlockingMakesNoDifference) {
    EXPECT_TRUE(
        compared({octets("0a0007 4001 4002")}, {octets("0a0005 4001"), octets("0a0005 4002")})
            .is_equal());
}

TEST(Compare, ShowsDifferingFieldsByPath) {
    const CompareResult result =
        compared({block_with({{"010/SIC", 7}, {"140", 32}, {"042/X", 5}, {"161/TRK", 12}})},
                 {block_with({{"010/SIC", 7}, {"140", 32}, {"042/X", -6}})});
    EXPECT_EQ(
        differences_of(result),
        "changed  CAT010 0/7, time 32 s, track 12 (A: packet 1, offset 3; B: packet 1, offset 3)\n"
        "           I010/042/X    5 m -> -6 m\n"
        "           I010/161/TRK  12 -> absent\n"
        "\nChanged records by path:\n"
        "        1  I010/042/X\n"
        "        1  I010/161/TRK\n");
    EXPECT_EQ(summary_of(result, {"in", "out"}),
              "0 records same, 1 changed, 0 missing from out, 0 extra in out");
}

TEST(Compare, OnePairDiffersWhereExpected) {
    struct Case {
        Buffer a;
        Buffer b;
        CompareOptions options;
        std::string path;  ///< Empty when the two count as the same.
    };
    const Buffer x_5 = block_with({{"042/X", 5}});
    const Buffer x_7 = block_with({{"042/X", 7}});
    const Buffer track = octets("0a0007 0120 000c");
    const Buffer track_with_spare_bit = octets("0a0007 0120 800c");
    const CompareOptions loose_time{.tolerances = {{"I010/140", 1}}};
    const std::vector<Case> cases{
        {x_5, x_7, {.tolerances = {{"I010/042", 2}}}, ""},
        {x_5, x_7, {.tolerances = {{"I010/042", 1.9}}}, "I010/042/X"},
        {x_5, x_7, {.tolerances = {{"I010/042/X", 1}, {"I010/042", 9}}}, "I010/042/X"},
        {x_5, x_7, {.ignored = {"I010/042"}}, ""},
        {x_5, x_7, {.ignored = {"I010/042/Y"}}, "I010/042/X"},
        {x_5, block_with({{"042/X", 5}, {"140", 1}}), {.ignored = {"I010/140"}}, ""},
        {x_5, block_with({{"042/X", 5}, {"140", 0}}), loose_time, "I010/140"},
        {block_with({{"140", 86399.5}}), block_with({{"140", 0.25}}), loose_time, ""},
        {block_with({{"140", 86399}}), block_with({{"140", 0.25}}), loose_time, "I010/140"},
        {block_with({{"040/TH", 359.5}}),
         block_with({{"040/TH", 0}}),
         {.tolerances = {{"I010/040", 1}}},
         ""},
        {block_with({{"090/V", 0}}),
         block_with({{"090/V", 1}}),
         {.tolerances = {{"I010/090", 5}}},
         "I010/090/V"},
        {track, track_with_spare_bit, {}, "I010/161 (encoding)"},
        {track, track_with_spare_bit, {.tolerances = {{"I010/161/TRK", 1}}}, "I010/161 (encoding)"},
        {track, track_with_spare_bit, {.ignored = {"I010/161"}}, ""},
        {track, track_with_spare_bit, {.ignored = {"encoding"}}, ""},
        {track, octets("0a0008 012100 000c"), {}, "FSPEC (encoding)"},
        {octets("0a000c 01010140 02 0101 0202"),
         octets("0a000c 01010140 02 0101 0302"),
         {},
         "I010/280/DRHO[1]"},
        {octets("0a0009 01010104 02aa"), octets("0a0009 01010104 02ab"), {}, "I010/SP"},
        {octets("fa0005 aabb"), octets("fa0005 aabb"), {}, ""},
        {octets("fa0005 aabb"), octets("fa0005 aabc"), {}, "octets"},
        {octets("0a0003"), octets("0a0003"), {}, ""},
        {track, octets("0a0006 0120 00"), {}, "octets"},
    };
    for (const auto& [a, b, options, path] : cases) {
        SCOPED_TRACE(to_hex(a) + " " + to_hex(b));
        const CompareResult result = compared({a}, {b}, options);
        EXPECT_EQ(result.same + result.changed, 1);
        EXPECT_EQ(result.listed.empty() ? "" : result.listed[0].fields.at(0).path, path);
    }
}

TEST(Compare, ALostRecordIsOneDifference) {
    const Datagrams whole = moving_traffic(100);
    for (const CompareOptions& options : {CompareOptions{}, {.keys = {"I010/161/TRK"}}}) {
        for (const int lost : {0, 41, 99}) {
            const CompareResult result = compared(whole, without(whole, lost, 1), options);
            EXPECT_THAT(counts_of(result), ElementsAre(99, 0, 1, 0));
            EXPECT_EQ(result.listed.at(0).in_a->packet, lost + 1);
            EXPECT_THAT(counts_of(compared(without(whole, lost, 1), whole, options)),
                        ElementsAre(99, 0, 0, 1));
        }
    }
}

TEST(Compare, AnOutageIsBridgedThoughStatusMessagesRepeat) {
    const CompareOptions options{.ignored = {"I010/140"}, .tolerances = {{"I010/042", 1}}};
    EXPECT_THAT(counts_of(compared(moving_traffic(500), without(moving_traffic(500, 7, 1), 9, 300),
                                   options)),
                ElementsAre(200, 0, 300, 0));
}

TEST(Compare, ALossIsFoundAmongRecordsThatAllDiffer) {
    const CompareResult result =
        compared(moving_traffic(120), without(moving_traffic(120, 0.5), 50, 2));
    EXPECT_THAT(counts_of(result), ElementsAre(0, 118, 2, 0));
    EXPECT_THAT(result.changed_by_path, ElementsAre(std::pair("I010/140", 118)));
    EXPECT_EQ(result.listed.size(), 10);
}

TEST(Compare, ScatteredFaultsAreCountedExactlyInASmallWindow) {
    const Datagrams sent = moving_traffic(600);
    const Datagrams moved = moving_traffic(600, 0, 1);
    std::mt19937 random(1);
    Datagrams received;
    std::array<std::uint64_t, 4> expected{};
    for (std::size_t index = 0; index < sent.size(); ++index) {
        const auto fate = random() % 5;
        if (fate == 0) {
            ++expected[2];
            continue;
        }
        received.push_back(fate == 1 ? moved[index] : sent[index]);
        ++expected[received.back() == sent[index] ? 0 : 1];
    }
    EXPECT_EQ(counts_of(compared(sent, received, {.window = 64})), expected);
    const CompareOptions keyed{.keys = {"I010/140"}, .window = 64};
    EXPECT_EQ(counts_of(compared(sent, received, keyed)), expected);
    std::swap(expected[2], expected[3]);
    EXPECT_EQ(counts_of(compared(received, sent, keyed)), expected);
}

TEST(Compare, ALostRecordDoesNotTakeThePartnerOfAChangedOne) {
    Datagrams received = moving_traffic(20);
    received[6] = moving_traffic(20, 0, 1)[6];
    const CompareResult result =
        compared(moving_traffic(20), without(received, 1, 1), {.keys = {"I010/161/TRK"}});
    EXPECT_THAT(counts_of(result), ElementsAre(18, 1, 1, 0));
    EXPECT_THAT(result.changed_by_path, ElementsAre(std::pair("I010/042/X", 1)));
}

TEST(Compare, OrderMattersOnlyWithoutKeys) {
    const Datagrams sent = moving_traffic(50);
    Datagrams received = sent;
    std::swap(received[20], received[21]);
    EXPECT_THAT(counts_of(compared(sent, received)), ElementsAre(49, 0, 1, 1));
    std::ranges::reverse(received);
    EXPECT_TRUE(compared(sent, received, {.keys = {"I010/161/TRK"}}).is_equal());
    received.push_back(sent.front());
    EXPECT_THAT(counts_of(compared(sent, received, {.keys = {"I010/161/TRK"}})),
                ElementsAre(50, 0, 0, 1));
}

TEST(Compare, RefusesPathsThatWouldDoNothing) {
    const auto refusal = [](const CompareOptions& options) -> std::string {
        try {
            validate(options, built_in_catalog());
        } catch (const Error& error) {
            return error.what();
        }
        return "accepted";
    };
    EXPECT_THAT(refusal({.keys = {"I010/161/TRX"}}), HasSubstr("did you mean"));
    EXPECT_THAT(refusal({.ignored = {"140"}}), HasSubstr("is no field path"));
    EXPECT_THAT(refusal({.tolerances = {{"I010/245", 1}}}), HasSubstr("holds no number"));
}

}  // namespace
}  // namespace northmark::testing
