#include <fmt/core.h>
#include <gtest/gtest.h>

#include "harness/check/check.hpp"
#include "harness/support/testing/generators.hpp"
#include "harness/support/testing/packets.hpp"
#include "reports/formats/json.hpp"
#include "reports/model/merge.hpp"

namespace northmark::testing {
namespace {

/// Few records, many times over, so that layouts are learnt and several batches are filled.
std::vector<Buffer> draw_payloads(std::size_t count) {
    const Edition& edition = built_in(*rc::gen::element(1U, 10U, 11U, 16U, 21U, 48U, 62U));
    const auto record =
        rc::gen::oneOf(records_of(edition, Values::legal), records_of(edition, Values::any));
    const auto records = *rc::gen::scale(
        0.2, rc::gen::nonEmpty(rc::gen::container<std::vector<DrawnRecord>>(record)));
    const auto flips = *rc::gen::container<std::vector<std::size_t>>(
        rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::size_t>(0, 4096)));
    std::vector<Buffer> payloads;
    for (std::size_t index = 0; index < count; ++index) {
        payloads.push_back(records[index % records.size()].block);
    }
    for (std::size_t index = 0; index < flips.size(); ++index) {
        Buffer& payload = payloads[count - 1 - index % count];
        payload[block_header_size + flips[index] / 8 % (payload.size() - block_header_size)] ^=
            std::byte{1} << flips[index] % 8;
    }
    return payloads;
}

CheckResult result_of(const std::vector<Buffer>& payloads, CheckOptions options) {
    PacketList packets(payloads);
    const auto category = static_cast<Category>(payloads.front().front());
    options.profile.editions.push_back(
        {.category = category, .version = built_in(number_of(category)).version()});
    return check_packets(packets, "drawn", built_in_catalog(), options);
}

std::string report_of(const std::vector<Buffer>& payloads, const CheckOptions& options) {
    return to_json({.check = result_of(payloads, options)});
}

TEST(Properties, CheckReportsTheSameWithoutItsFastPath) {
    EXPECT_TRUE(holds("fast path", 60, [] {
        const auto payloads = draw_payloads(150);
        RC_ASSERT(report_of(payloads, {}) == report_of(payloads, {.fast_path = false}));
    }));
}

/// A numeric value of one of the payloads, or nothing.
std::optional<Value> draw_value(const std::vector<Buffer>& payloads) {
    const Buffer& payload = payloads[*rc::gen::inRange<std::size_t>(0, payloads.size())];
    const Edition& edition = built_in(std::to_integer<unsigned>(payload.front()));
    std::vector<Value> values;
    std::ignore = for_each_record(edition, Block{payload}, [&](const Record& record) {
        for (const Field& field : edition.fields()) {
            const bool is_plain = field.shape == Shape::element && field.choice == nullptr;
            if (const auto value = record.get(field);
                value && is_plain && !field.is_text() && !field.is_hex()) {
                values.push_back(*value);
            }
        }
    });
    return values.empty() ? std::nullopt : std::optional(*rc::gen::elementOf(values));
}

TEST(Properties, SelectionsAndProfilesGiveTheSameWithoutTheFastPath) {
    EXPECT_TRUE(holds("fast path with fields", 60, [] {
        const auto payloads = draw_payloads(150);
        const auto first = draw_value(payloads);
        const auto second = draw_value(payloads);
        RC_PRE(first && second);
        const Catalog& catalog = built_in_catalog();
        const Expression condition(fmt::format("{}{} <= {}", *rc::gen::element("", "not "),
                                               first->field().path, format_number(first->number())),
                                   catalog);
        const FieldConstraint constraint{.kind = *rc::gen::element(FieldConstraint::Kind::required,
                                                                   FieldConstraint::Kind::forbidden,
                                                                   FieldConstraint::Kind::limited),
                                         .path = FieldPath(second->field().path, catalog),
                                         .maximum = second->number()};
        const auto maybe = [&] {
            return *rc::gen::arbitrary<bool>() ? std::optional(condition) : std::nullopt;
        };
        CheckOptions options;
        options.selection.where = maybe();
        options.profile.site_rules.push_back({.where = maybe(), .constraints = {constraint}});
        options.profile.waivers.push_back({.scope = {.rule = {"stream.*"}}, .where = maybe()});
        const std::string report = report_of(payloads, options);
        options.fast_path = false;
        RC_ASSERT(report == report_of(payloads, options));
    }));
}

TEST(Properties, CheckReportsTheSameOnAnyNumberOfThreads) {
    EXPECT_TRUE(holds("threads", 8, [] {
        const auto payloads = draw_payloads(2500);
        const auto threads = *rc::gen::element<std::size_t>(2, 3, 7);
        RC_ASSERT(report_of(payloads, {}) == report_of(payloads, {.threads = threads}));
    }));
}

TEST(Properties, MergedShardsHaveTheTotalsOfOneCheck) {
    const auto totals_of = [](const CheckResult& result) {
        std::map<std::string, std::uint64_t> totals{{"records", result.records}};
        for (const FindingGroup& group : result.groups) {
            totals[group.rule + ' ' + group.path] += group.counts.total();
        }
        return totals;
    };
    EXPECT_TRUE(holds("shards", 10, [&] {
        const auto payloads = draw_payloads(1200);
        const auto count = *rc::gen::element<decltype(Shard::count)>(2, 3, 5);
        CheckResult sum;
        for (Shard shard{1, count}; shard.index <= count; ++shard.index) {
            merge_into(sum, result_of(payloads, {.shard = shard, .shards_share_inputs = true}));
        }
        RC_ASSERT(totals_of(sum) == totals_of(result_of(payloads, {})));
    }));
}

}  // namespace
}  // namespace northmark::testing
