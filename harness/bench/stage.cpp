#include "harness/bench/stage.hpp"

#include <algorithm>
#include <memory>

#include <fmt/core.h>

#include "harness/bench/built_records.hpp"
#include "harness/bench/column_tables.hpp"
#include "harness/bench/templated_records.hpp"
#include "harness/support/error.hpp"
#include "harness/values/json_encoder.hpp"
#include "harness/values/json_format.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/visit.hpp"

namespace northmark::bench {
namespace {

constexpr std::array<std::string_view, all_stages.size()> stage_names{
    "split", "decode", "check", "encode", "build", "json", "columns"};

void require_right_result(Stage stage, bool is_right) {
    if (!is_right) {
        throw Error(fmt::format("the stage {} gives a wrong result on this input, and so no figure",
                                to_string(stage)));
    }
}

/// `outcome` does the work and sums it up, so that none of it can be optimised away.
template <typename Outcome, typename Summary>
StageWork work_that_gives(Stage stage, Amount amount, Outcome outcome, Summary expected) {
    StageWork work{amount, [=]() mutable { require_right_result(stage, outcome() == expected); }};
    work.pass();
    return work;
}

StageWork prepare_split(const Workload& workload) {
    std::uint64_t item_octets = 0;
    workload.for_each_record([&](const Record& record) {
        item_octets += record.fspec().size();
        for (std::uint64_t frns = record.frns(); frns != 0;) {
            const Field& item = *record.uap_table().slots[take_lowest(frns)].field;
            item_octets += record.octets(item).size();
        }
    });
    const auto split = [&workload] {
        std::uint64_t octets = 0;
        workload.for_each_record([&](const Record& record) { octets += record.octets().size(); });
        return octets;
    };
    return work_that_gives(Stage::split, workload.held(), split, item_octets);
}

StageWork prepare_decode(const Workload& workload) {
    require_right_result(Stage::decode, TemplatedRecords(workload).encodes_back());
    const auto decode = [&workload] {
        double sum = 0;
        workload.for_each_record([&](const Record& record) {
            for_each_value(record, [&](const Value& value) { sum += value.number(); });
        });
        return sum;
    };
    return work_that_gives(Stage::decode, workload.held(), decode, decode());
}

StageWork prepare_columns(const Workload& workload) {
    const auto tables = std::make_shared<ColumnTables>(workload);
    require_right_result(Stage::columns, tables->hold_every_value());
    const auto read = [tables] { return tables->read(); };
    return work_that_gives(Stage::columns, workload.held(), read, workload.held().records);
}

/// Spare bits are no values.
StageWork prepare_check(const Workload& workload) {
    std::vector<Fault> faults;
    std::int64_t faults_in_values = 0;
    workload.for_each_record([&](const Record& record) {
        for_each_value(record, [&](const Value& value) { check_value(value, faults); });
        faults_in_values += std::ssize(faults);
        faults.clear();
    });
    const auto check = [&workload, faults]() mutable {
        std::int64_t count = 0;
        workload.for_each_record([&](const Record& record) {
            check_record(record, faults);
            count += std::ranges::count_if(faults, is_fault_of_a_value);
            faults.clear();
        });
        return count;
    };
    return work_that_gives(Stage::check, workload.held(), check, faults_in_values);
}

template <typename Records>
StageWork prepare_encoding(Stage stage, const Workload& workload) {
    const auto records = std::make_shared<Records>(workload);
    const auto encode = [records] { return records->encodes_back(); };
    return work_that_gives(stage, records->amount(), encode, true);
}

/// Reading JSON is slow, so this takes a sample from all over the workload.
void verify_json(const Workload& workload, const Editions& editions) {
    constexpr std::uint64_t sample_size = 2000;
    const std::uint64_t one_in = workload.held().records / sample_size + 1;
    Buffer written;
    Buffer read_back;
    JsonEncoder encoder(editions, [&](const Packet& packet) {
        append(read_back, packet.payload.subspan(block_header_size));
    });
    JsonFormat format;
    TextBuffer line;
    std::uint64_t position = 0;
    workload.for_each_record([&](const Record& record) {
        if (position++ % one_in == 0) {
            line.clear();
            format.write({.packet = position, .block = 1}, record, line);
            encoder.add(line.text());
            append(written, record.octets());
        }
    });
    encoder.finish();
    require_right_result(Stage::json, read_back == written);
}

StageWork prepare_json(const Workload& workload, const Editions& editions) {
    verify_json(workload, editions);
    auto write = [&workload, format = std::make_shared<JsonFormat>(),
                  text = TextBuffer()]() mutable {
        constexpr std::size_t written_at_once = std::size_t{128} << 10;
        std::uint64_t characters = 0;
        RecordPlace place{.block = 1};
        text.clear();
        workload.for_each_run([&](const Edition& edition, Bytes octets) {
            BlockReader blocks(octets);
            while (const auto block = blocks.next()) {
                ++place.packet;
                format->write_block(place, edition, *block, text);
                if (text.text().size() >= written_at_once) {
                    characters += text.text().size();
                    text.clear();
                }
            }
        });
        return characters + text.text().size();
    };
    return work_that_gives(Stage::json, workload.held(), write, write());
}

}  // namespace

std::string_view to_string(Stage stage) {
    return stage_names.at(static_cast<std::size_t>(stage));
}

Stage stage_named(std::string_view name) {
    for (const Stage stage : all_stages) {
        if (to_string(stage) == name) {
            return stage;
        }
    }
    throw Error(
        fmt::format("there is no stage '{}': the stages are split, decode, check, encode, build, "
                    "json and columns",
                    name));
}

StageWork prepare_stage(Stage stage, const Workload& workload, const Editions& editions) {
    switch (stage) {
        case Stage::split:
            return prepare_split(workload);
        case Stage::decode:
            return prepare_decode(workload);
        case Stage::columns:
            return prepare_columns(workload);
        case Stage::check:
            return prepare_check(workload);
        case Stage::encode:
            return prepare_encoding<TemplatedRecords>(stage, workload);
        case Stage::build:
            return prepare_encoding<BuiltRecords>(stage, workload);
        default:
            return prepare_json(workload, editions);
    }
}

}  // namespace northmark::bench
