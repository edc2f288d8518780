#include <algorithm>
#include <set>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "harness/compare/decoders/comparison.hpp"
#include "harness/io/packet_writer.hpp"
#include "harness/records/editions/editions.hpp"
#include "harness/support/testing/packets.hpp"
#include "harness/support/testing/program.hpp"
#include "northmark/codec/catalog.hpp"
#include "northmark/codec/random_record.hpp"

namespace northmark {
namespace {

using EditionSet = std::vector<const Edition*>;

/// The editions that tshark 4.0 offers, in sets that hold each category once: a set is one launch.
std::vector<EditionSet> editions_known_to_tshark(const Catalog& catalog) {
    const std::map<std::uint8_t, std::vector<Version>> offered = {
        {1, {{1, 4}, {1, 3}, {1, 2}}},
        {2, {{1, 1}, {1, 0}}},
        {4, {{1, 12}}},
        {8, {{1, 3}, {1, 2}}},
        {9, {{2, 1}}},
        {10, {{1, 1}}},
        {11, {{1, 3}, {1, 2}}},
        {15, {{1, 1}, {1, 0}}},
        {16, {{1, 0}}},
        {18, {{1, 7}}},
        {19, {{1, 3}}},
        {20, {{1, 10}, {1, 9}}},
        {21, {{2, 6}, {2, 5}, {2, 4}, {0, 23}}},
        {23, {{1, 3}, {1, 2}}},
        {25, {{1, 5}}},
        {32, {{1, 1}}},
        {34, {{1, 29}, {1, 28}, {1, 27}}},
        {48, {{1, 31}, {1, 30}, {1, 29}, {1, 28}, {1, 27}}},
        {62, {{1, 19}, {1, 18}, {1, 17}}},
        {63, {{1, 6}}},
        {65, {{1, 5}, {1, 4}}},
        {240, {{1, 3}}},
        {247, {{1, 3}, {1, 2}}},
    };
    std::vector<EditionSet> launches;
    for (const auto& [number, versions] : offered) {
        launches.resize(std::max(launches.size(), versions.size()));
        for (std::size_t launch = 0; launch < versions.size(); ++launch) {
            launches[launch].push_back(catalog.find(Category{number}, versions[launch]));
        }
    }
    return launches;
}

/// Where tshark 4.0 shows a field wrongly or not at all. docs/categories.md settles each.
const std::set<std::pair<std::string, Disagreement::Kind>>& known_tshark_faults() {
    using enum Disagreement::Kind;
    static const std::set<std::pair<std::string, Disagreement::Kind>> faults{
        // Only the first of several values that FX chains.
        {"I001/030", missing},
        {"I001/130", missing},
        {"I002/050", missing},
        {"I002/060", missing},
        {"I002/080", missing},
        {"I008/110", missing},
        {"I015/030", missing},
        {"I020/030", missing},
        {"I048/030", missing},
        // Wrong scale, sign, alphabet or position.
        {"I004/170/MS1", differs},
        {"I004/171/MS2", differs},
        {"I008/036", differs},
        {"I008/038", differs},
        {"I008/050", differs},
        {"I010/202", differs},
        {"I010/210", differs},
        {"I011/170", differs},
        {"I019/553/REFTR3", differs},
        {"I019/553/REFTR4", differs},
        {"I020/500/DOP/XY", differs},
        {"I020/500/SDP/XY", differs},
        {"I021/090/PA", differs},
        {"I021/150/AS", differs},
        {"I025/600/LON", differs},
        {"I048/090/FL", differs},
        {"I034/120/HGT", differs},
        {"I062/380/IAS/IAS", differs},
        // Not shown.
        {"I019/553/REFTR3", missing},
        {"I019/553/REFTR4", missing},
        {"I020/020/CF", missing},
        // A group shown as one number.
        {"I021/040/MBC", missing},
        {"I021/040/MBC", extra},
        {"I021/040/TBC", missing},
        {"I021/040/TBC", extra},
        {"I048/020/ADSB", missing},
        {"I048/020/ADSB", extra},
        {"I048/020/PAI", missing},
        {"I048/020/PAI", extra},
        {"I048/020/SCN", missing},
        {"I048/020/SCN", extra},
    };
    return faults;
}

/// Whether tshark 4.0 takes something in the record for another length, and so misreads the rest.
bool derails_tshark(const Record& record) {
    const auto is_present = [&](std::string_view path) {
        const Field* field = record.edition().find(path);
        return field != nullptr && record.has(*field);
    };
    return record.uap().name == "track" || is_present("I004/170/CPW") ||
           is_present("I004/171/CPW") || is_present("I032/050") || is_present("I062/510");
}

/// Records of one item or subfield each, so that a fault in one cannot hide the others.
void add_records_of_unit(RecordBuilder& builder, const Field& unit, std::mt19937_64& random,
                         std::vector<Buffer>& out) {
    using enum RandomOptions::Values;
    const Edition& edition = builder.edition();
    std::vector<Assignment> unused;
    for (const RandomOptions::Values values : {lowest, highest, legal}) {
        builder.clear();
        fill_randomly(builder, unit, random, {.values = values, .density = 1}, unused);
        if (const Field* selector = edition.uap_selector()) {
            const std::vector<std::string>& plot = edition.definition().uaps.front().items;
            const bool is_in_plot =
                std::find(plot.begin(), plot.end(), edition.items()[unit.item].name) != plot.end();
            builder.set_raw(*selector, is_in_plot ? 0 : 1);
        }
        ASSERT_FALSE(builder.append_block_to(out.emplace_back())) << unit.path;
    }
}

std::vector<Buffer> generate_for_tshark(const EditionSet& editions, std::mt19937_64& random) {
    constexpr int whole_records = 12;
    std::vector<Buffer> payloads;
    for (const Edition* edition : editions) {
        RecordBuilder builder(*edition);
        for (const Field& item : edition->items()) {
            for (const Field& unit :
                 item.shape == Shape::compound ? item.parts : std::span(&item, 1)) {
                if (unit.shape != Shape::spare) {
                    add_records_of_unit(builder, unit, random, payloads);
                }
            }
        }
        for (int made = 0; made < whole_records; ++made) {
            random_record(builder, random);
            EXPECT_FALSE(builder.append_block_to(payloads.emplace_back()));
        }
    }
    return payloads;
}

/// One launch of tshark on generated records.
class TsharkReading {
public:
    TsharkReading(const Catalog& catalog, const EditionSet& editions, std::mt19937_64& random)
        : catalog_(catalog), payloads_(generate_for_tshark(editions, random)) {
        const testing::TemporaryFolder folder;
        const auto writer = open_writer(folder.path("sent.pcap"));
        testing::PacketList packets(payloads_);
        while (const Packet* packet = packets.next()) {
            writer->write(*packet);
        }
        writer->commit();

        std::vector<std::string> command{"tshark", "-n",   "-r", folder.path("sent.pcap"),
                                         "-T",     "json", "-J", "asterix"};
        for (const Edition* edition : editions) {
            command.emplace_back("-o");
            command.push_back(fmt::format("asterix.i{:03}_version:Version {}",
                                          number_of(edition->category()),
                                          to_string(edition->version())));
            pins_.push_back({.category = edition->category(), .version = edition->version()});
        }
        tshark_ = testing::run_program(command);
        EXPECT_EQ(tshark_.status, 0) << tshark_.err;
    }

    [[nodiscard]] DecoderComparison compare(std::function<bool(const Record&)> admits) const {
        testing::PacketList sent(payloads_);
        Editions pinned(catalog_, pins_);
        return compare_decoder(sent, pinned, tshark_.out,
                               {.format = DecoderFormat::tshark,
                                .renamed = {{"I004/120/CC/CP", "I004/120/CC/CPC"},
                                            {"I020/250/MBDATA", "I020/250/BDSREGISTER"}},
                                .admits = std::move(admits)});
    }

private:
    const Catalog& catalog_;
    std::vector<Buffer> payloads_;
    std::vector<EditionPin> pins_;
    testing::Outcome tshark_;
};

class Tshark : public ::testing::Test {
protected:
    void SetUp() override {
        if (!testing::is_installed("tshark")) {
            GTEST_SKIP() << "tshark is not installed";
        }
        static const std::string version = testing::run_program({"tshark", "--version"}).out;
        if (version.find(") 4.0.") == std::string::npos) {
            GTEST_SKIP() << "the known faults are those of tshark 4.0, and this is "
                         << version.substr(0, version.find('\n'));
        }
    }

    const Catalog catalog_;
    std::mt19937_64 random_{3};
};

TEST_F(Tshark, AgreesOnEveryEditionButForItsKnownFaults) {
    const auto& known = known_tshark_faults();
    auto unseen = known;
    std::uint64_t values = 0;
    for (const EditionSet& editions : editions_known_to_tshark(catalog_)) {
        const DecoderComparison comparison =
            TsharkReading(catalog_, editions, random_).compare(std::not_fn(derails_tshark));
        EXPECT_EQ(comparison.unreadable, std::nullopt);
        values += comparison.values;
        for (const Disagreement& found : comparison.disagreements) {
            const auto fault = std::find_if(known.begin(), known.end(), [&](const auto& entry) {
                return found.path.starts_with(entry.first) && found.kind == entry.second;
            });
            if (fault == known.end()) {
                ADD_FAILURE() << found.message();
            } else {
                unseen.erase(*fault);
            }
        }
    }
    EXPECT_THAT(unseen, ::testing::IsEmpty());
    EXPECT_GT(values, 25'000U);
}

TEST_F(Tshark, MisreadsTheRecordsThatAreSetAside) {
    EditionSet editions;
    for (const auto& [number, version] :
         std::map<std::uint8_t, Version>{{1, {1, 3}}, {4, {1, 12}}, {32, {1, 1}}, {62, {1, 19}}}) {
        editions.push_back(catalog_.find(Category{number}, version));
    }
    std::set<std::string> paths;
    for (const Disagreement& found :
         TsharkReading(catalog_, editions, random_).compare(derails_tshark).disagreements) {
        paths.insert(found.path);
    }
    EXPECT_THAT(paths, ::testing::IsSupersetOf({"I001/161", "I004/170/CPW/ALT", "I004/171/CPW/ALT",
                                                "CAT032", "I062/510/TRACK"}));
}

}  // namespace
}  // namespace northmark
