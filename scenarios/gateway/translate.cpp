#include "translate.hpp"

#include <array>
#include <iostream>

#include <northmark/codec/check.hpp>

namespace example {
namespace {

struct CarriedField {
    std::string_view cat010;
    std::string_view cat011;
};

constexpr std::array<CarriedField, 11> carried_fields{{
    {"010/SIC", "010/SIC"},
    {"000", "000"},
    {"140", "140"},
    {"161/TRK", "161/FTN"},
    {"042/X", "042/X"},
    {"042/Y", "042/Y"},
    {"202/VX", "202/VX"},
    {"202/VY", "202/VY"},
    {"220", "380/ADR"},
    {"245/CHR", "245/TID"},
    {"170/TRE", "170/TSE"},
}};

}  // namespace

Translator::Translator()
    : input_(*catalog_.find(northmark::Category{10}, {1, 1})),
      output_(*catalog_.find(northmark::Category{11}, {1, 3})) {}

northmark::Buffer Translator::translate(northmark::Bytes datagram) {
    northmark::Buffer out;
    northmark::BlockReader blocks(datagram);
    while (const auto block = blocks.next()) {
        if (block->category() != input_.category()) {
            continue;
        }
        std::vector<northmark::Fault> faults;
        northmark::check_block(input_, *block, faults);
        if (!faults.empty()) {
            std::cerr << "dropped a block: " << explain(faults.front()).message() << '\n';
            continue;
        }
        northmark::RecordReader records(input_, *block);
        while (const northmark::Record* record = records.next()) {
            if (record->has(input_.field("161")) && record->has(input_.field("042"))) {
                translate(*record, out);
            }
        }
    }
    return out;
}

void Translator::translate(const northmark::Record& report, northmark::Buffer& out) {
    output_.clear();
    for (const auto& [from, to] : carried_fields) {
        const auto value = report.get(input_.field(from));
        if (value && value->field().is_text()) {
            output_.set(to, value->text());
        } else if (value) {
            output_.set(to, value->number());
        }
    }
    if (const auto error = output_.append_block_to(out)) {
        std::cerr << "dropped a report: " << error->message() << '\n';
    }
}

}  // namespace example
