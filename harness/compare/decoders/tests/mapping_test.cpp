#include <regex>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "harness/compare/decoders/comparison.hpp"
#include "harness/io/recording.hpp"
#include "harness/records/record_loop.hpp"
#include "harness/support/testing/editions.hpp"
#include "harness/support/testing/files.hpp"
#include "harness/support/testing/packets.hpp"
#include "harness/support/yaml/document.hpp"
#include "harness/values/json_format.hpp"
#include "northmark/codec/random_record.hpp"

namespace northmark {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

/// The values of the nth record that `plots` sends.
struct Plot {
    explicit Plot(int n)
        : time(1000 + n * 0.25),
          x(100 + 37 * n),
          y(-2000 - 11 * n),
          speed_count(300 + n),
          address(0x4A08E0 + n),
          code(0100 + n) {}

    [[nodiscard]] double knots() const { return speed_count * 3600.0 / 16384; }

    double time;
    int x;
    int y;
    int speed_count;
    int address;
    int code;
};

constexpr int plot_count = 60;

std::vector<Buffer> plots() {
    std::vector<Buffer> blocks;
    for (int n = 0; n < plot_count; ++n) {
        const Plot plot(n);
        blocks.push_back(testing::block_around(
            10, fmt::format("938c 0007 {:06x} {:04x}{:04x} {:04x}4000 {:04x} {:06x}",
                            static_cast<int>(plot.time * 128), plot.x, plot.y & 0xffff,
                            plot.speed_count, plot.code, plot.address)));
    }
    return blocks;
}

using PrintPlot = std::function<std::string(const Plot&, int)>;

DecoderComparison compare_plots(const PrintPlot& print,
                                DecoderOptions options = {.format = DecoderFormat::automatic}) {
    std::string printed;
    for (int n = 0; n < plot_count; ++n) {
        printed += print(Plot(n), n) + '\n';
    }
    testing::PacketList sent(plots());
    Editions editions(testing::built_in_catalog());
    return compare_decoder(sent, editions, printed, options);
}

/// A decoder with names and units of its own, whose position is given by the caller.
std::string foreign_line(const Plot& plot, const std::string& position) {
    return fmt::format(
        R"({{"n":7,"CAT010":{{"I010":{{"area":0,"id":7}},"I140":{{"ToD":{}}},"I042":{{{}}},)"
        R"("I200":{{"kn":{:.1f},"hdg":90.0}},"I060":{{"V":false,"G":false,"L":false,"spare":0,)"
        R"("squawk":"{:04o}"}},"I220":"{:06X}"}}}})",
        plot.time, position, plot.knots(), plot.code, plot.address);
}

std::string right_line(const Plot& plot, int /*n*/) {
    return foreign_line(plot, fmt::format(R"("east":{},"north":{})", plot.x, plot.y));
}

std::vector<std::string> faulty_paths(const DecoderComparison& comparison) {
    std::vector<std::string> paths;
    for (const Disagreement& found : comparison.disagreements) {
        paths.push_back(fmt::format("{} {}", found.path, found.count));
    }
    return paths;
}

TEST(AutoAdapter, FindsNamesUnitsAndSpellings) {
    const DecoderComparison comparison = compare_plots(right_line);
    EXPECT_TRUE(comparison.agrees()) << describe(comparison);
    EXPECT_EQ(comparison.values, 12U * plot_count);
    EXPECT_THAT(describe(comparison), HasSubstr("I010/200/kn = I010/200/GSP in kt"));
    EXPECT_THAT(describe(comparison), HasSubstr("I010/220 = I010/220 in hex"));
    EXPECT_THAT(describe(comparison), HasSubstr("keys that were not compared: I010/060/spare"));
}

TEST(AutoAdapter, ReadsAnyShapeThatHasItemNumbers) {
    for (const char* shape :
         {R"({"data":[{"category":10,"records":[{"042":{"X":@x,"Y":@y}}]}]})",
          R"({"I010/042/X":"@x","I010/042/Y":"@y"})", R"({"i010_042_x":@x,"i010_042_y":@y},)",
          R"({"item042":[{"a":@x,"b":@y}],"sha256":"ab"})",
          R"({"asterix.010_042":{"asterix.010_042_X":@x,"asterix.010_042_Y":@y}})",
          R"({"I042":{"X":{"desc":"east","val":@x},"Y":{"desc":"north","val":@y}}})"}) {
        const DecoderComparison comparison = compare_plots([&](const Plot& plot, int) {
            return std::regex_replace(
                std::regex_replace(shape, std::regex("@x"), std::to_string(plot.x)),
                std::regex("@y"), std::to_string(plot.y));
        });
        EXPECT_TRUE(comparison.agrees()) << shape << describe(comparison);
        EXPECT_EQ(comparison.values, 2U * plot_count) << shape;
        EXPECT_THAT(comparison.never_printed,
                    ElementsAre("I010/010", "I010/060", "I010/140", "I010/200", "I010/220"));
    }
    EXPECT_THAT(describe(compare_plots([](const Plot&, int) { return R"({"x":1})"; })),
                HasSubstr("no key holds an item's number"));
}

TEST(AutoAdapter, NeverExplainsAFaultAway) {
    using Position = std::function<std::string(const Plot&, int)>;
    const auto both = [](auto east, auto north, const char* more = "") {
        return fmt::format(R"("east":{},"north":{}{})", east, north, more);
    };
    const std::vector<std::pair<Position, std::vector<std::string>>> cases{
        {[&](const Plot& p, int) { return both(p.x * 4, p.y); }, {"I010/042/X 60"}},
        {[&](const Plot& p, int) { return both(p.x, -p.y); }, {"I010/042/Y 60"}},
        {[&](const Plot& p, int) { return both(p.x, p.y & 0xffff); }, {"I010/042/Y 60"}},
        {[&](const Plot& p, int) { return both(0, p.y); }, {"I010/042/X 60"}},
        {[&](const Plot& p, int) { return both("\"nan\"", p.y); }, {"I010/042/X 60"}},
        {[&](const Plot& p, int) { return both(p.y, p.x); }, {"I010/042/X 60", "I010/042/Y 60"}},
        {[&](const Plot& p, int) { return both(p.y, p.x, R"(,"note":"a")"); },
         {"I010/042/X 60", "I010/042/Y 60"}},
        {[&](const Plot& p, int) { return both(p.x * 4, p.y, R"(,"range":9)"); },
         {"I010/042/X 60"}},
        {[](const Plot& p, int) { return fmt::format(R"("X":{},"Y":{})", p.y, p.x); },
         {"I010/042/X 60", "I010/042/Y 60"}},
        {[&](const Plot& p, int n) { return both(n == 31 ? p.x + 1 : p.x, p.y); },
         {"I010/042/X 1"}},
        {[&](const Plot& p, int n) { return both(p.x, n % 3 == 0 ? p.y / 0.3048 : p.y); },
         {"I010/042/Y 20"}},
        {[&](const Plot& p, int n) {
             return n == 5 ? fmt::format(R"("east":{})", p.x) : both(p.x, p.y);
         },
         {"I010/042/Y 1"}},
        {[&](const Plot& p, int) { return both(p.x, p.y, R"(},"I090":{"FL":1)"); },
         {"I010/090 60"}},
        {[&](const Plot& p, int) {
             return both(p.x / 0.3048, fmt::format("{:.2f}", p.y / 1852.0));
         },
         {}},
    };
    for (const auto& [position, faults] : cases) {
        const DecoderComparison comparison = compare_plots(
            [&](const Plot& plot, int n) { return foreign_line(plot, position(plot, n)); });
        EXPECT_EQ(faulty_paths(comparison), faults) << position(Plot(0), 0) << describe(comparison);
    }
}

TEST(AutoAdapter, ReadsExplicitItemsAsOctetsAndSaysWhenTheyAreSwapped) {
    const auto compared = [](const std::string& line) {
        const Buffer block = testing::block_around(10, "01010106 03aa01 02ff");
        testing::PacketList sent({block, block, block});
        Editions editions(testing::built_in_catalog());
        return compare_decoder(sent, editions, line + line + line,
                               {.format = DecoderFormat::automatic});
    };
    EXPECT_TRUE(compared(R"({"cat":10,"ISP":[{"v":170},{"v":1}],"IRE":{"v":255}})").agrees());
    EXPECT_THAT(describe(compared(R"({"cat":10,"IRE":[{"v":170},{"v":1}],"ISP":{"v":255}})")),
                HasSubstr("I010/RE (1.1): sent ff, printed aa01 in packet 1, and 2 more; each time "
                          "it is the value of I010/SP"));
}

TEST(AutoAdapter, GoesByValueWhereKeysAreSorted) {
    const DecoderComparison comparison = compare_plots([](const Plot& plot, int) {
        return fmt::format(
            R"({{"010":{{"a":7,"b":0}},"042":{{"a":{},"b":{}}},"200":{{"a":90,"b":{}}},)"
            R"("060":{{"a":"{:04o}","b":0,"c":0,"d":0,"e":"x","f":"y"}}}})",
            plot.y, plot.x, plot.speed_count, plot.code);
    });
    EXPECT_TRUE(comparison.agrees()) << describe(comparison);
    EXPECT_THAT(describe(comparison), HasSubstr("by value: I010/010/a = I010/010/SIC"));
}

TEST(AutoAdapter, KeepsToAPinnedMapping) {
    const auto pinned = [](const std::string& yaml) {
        return DecoderOptions{
            .format = DecoderFormat::automatic,
            .mapping = read_mapping(parse_yaml(yaml, "m.yaml"), testing::built_in_catalog())};
    };
    const std::string saved = to_yaml(compare_plots(right_line).mapping);
    EXPECT_TRUE(compare_plots(right_line, pinned(saved)).agrees());

    const auto in_feet = [](const Plot& plot, int) {
        return foreign_line(plot, fmt::format(R"("east":{})", plot.x / 0.3048));
    };
    EXPECT_TRUE(compare_plots(in_feet).agrees());
    EXPECT_THAT(faulty_paths(compare_plots(in_feet, pinned(saved))),
                ElementsAre("I010/042/X 60", "I010/042/Y 60"));

    for (const char* wrong :
         {"keys: {I010/042/a: I010/042/Z}", "keys: {I010/042/a: I010/042/X in kt}",
          "keys: {I010/042/a: I010/042/X in yards}", "keys: {I010/042/a: I010/140}",
          "{version: 2, keys: {}}"}) {
        EXPECT_THROW((void)pinned(wrong), YamlError) << wrong;
    }
}

TEST(AutoAdapter, ComparesOnlyWhatIsAskedForAndInsistsOnThat) {
    const auto wrong_x = [](const Plot& plot, int) { return foreign_line(plot, R"("X":1)"); };
    const auto only = [](const char* path) {
        return DecoderOptions{.format = DecoderFormat::automatic, .only = {path}};
    };
    EXPECT_TRUE(compare_plots(wrong_x, only("I010/200")).agrees());
    EXPECT_THAT(faulty_paths(compare_plots(wrong_x, only("I010/042/Y"))),
                ElementsAre("I010/042/Y 60"));
}

TEST(RecordPairing, TakesADroppedOrInventedRecordForOneFinding) {
    const auto own_line = [](const Plot&, int n) {
        const Buffer block = plots().at(static_cast<std::size_t>(n % plot_count));
        return R"({"cat":10,"items":)" +
               JsonFormat::items(testing::first_record(testing::built_in(10), block)) + '}';
    };
    const std::vector<std::pair<DecoderFormat, PrintPlot>> decoders{
        {DecoderFormat::automatic, right_line}, {DecoderFormat::jsonl, own_line}};
    for (const auto& [format, line] : decoders) {
        const auto faults = [&](const std::function<int(int)>& copies) {
            return faulty_paths(compare_plots(
                [&](const Plot& plot, int n) {
                    return (copies(n) == 2 ? line(Plot(n + 30), n + 30) : "") +
                           (copies(n) > 0 ? line(plot, n) : "");
                },
                {.format = format}));
        };
        EXPECT_THAT(faults([](int) { return 1; }), IsEmpty());
        EXPECT_THAT(faults([](int n) { return n == 0 ? 0 : 1; }), ElementsAre("CAT010 1"));
        EXPECT_THAT(faults([](int n) { return n == 58 ? 0 : 1; }), ElementsAre("CAT010 1"));
        EXPECT_THAT(faults([](int n) { return n == 7 ? 2 : 1; }), ElementsAre("CAT010 1"));
        EXPECT_THAT(faults([](int n) { return n % 2; }), ElementsAre("CAT010 30"));
        EXPECT_THAT(faults([](int n) { return n >= 5 && n < 45 ? 0 : 1; }),
                    ElementsAre("CAT010 40"));
        EXPECT_THAT(faults([](int n) { return n == 3 ? 0 : (n == 20 ? 2 : 1); }),
                    ElementsAre("CAT010 1", "CAT010 1"));
    }
}

TEST(AutoAdapter, AgreesWithOurOwnJsonForEveryEdition) {
    std::mt19937_64 random(1);
    for (const Edition* edition : testing::all_built_in()) {
        Editions editions(testing::built_in_catalog(),
                          {{.category = edition->category(),
                            .version = edition->version(),
                            .expansion = edition->definition().expansion}});
        RecordBuilder builder(*edition);
        random_record(builder, random, {.values = RandomOptions::Values::any, .density = 1});
        const Buffer block = testing::block_from(builder);
        testing::PacketList sent({block});
        const DecoderComparison comparison = compare_decoder(
            sent, editions, JsonFormat::items(testing::first_record(*edition, block)),
            {.format = DecoderFormat::automatic});
        EXPECT_TRUE(comparison.agrees()) << to_string(*edition) << describe(comparison);
        EXPECT_THAT(comparison.never_printed, IsEmpty()) << to_string(*edition);
    }
}

TEST(AutoAdapter, AgreesWithARealDecoder) {
    SKIP_WITHOUT_SHARED_DATA();
    Editions editions(testing::built_in_catalog());
    const DecoderComparison comparison = compare_decoder(
        *open_recordings({testing::shared_path("samples/decoders/ccl-input.ast")}), editions,
        testing::read_text(testing::shared_path("samples/decoders/ccl-j.jsonl")),
        {.format = DecoderFormat::automatic});
    EXPECT_TRUE(comparison.agrees()) << describe(comparison);
    EXPECT_THAT(describe(comparison), HasSubstr("I048/200/CGS = I048/200/GSP in kt"));
    EXPECT_THAT(comparison.never_printed, ElementsAre("I048/250"));
}

}  // namespace
}  // namespace northmark
