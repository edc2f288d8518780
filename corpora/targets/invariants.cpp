#include "corpora/targets/invariants.hpp"

#include <algorithm>
#include <deque>
#include <map>

#include "corpora/targets/plain_rules.hpp"
#include "harness/values/json_encoder.hpp"
#include "harness/values/json_format.hpp"
#include "harness/values/text_format.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/random_record.hpp"
#include "northmark/codec/visit.hpp"

namespace northmark::fuzzing {
namespace {

/// All that a visitor is shown of a record.
struct Inventory : RecordVisitor {
    std::vector<Value> values;
    bool is_regular = true;

    void element(const Value& value) { values.push_back(value); }
    void irregular() { is_regular = false; }
};

std::vector<std::tuple<std::uint64_t, Rule, const Field*>> value_faults_among(
    const std::vector<Fault>& faults, std::uint64_t block_offset) {
    std::vector<std::tuple<std::uint64_t, Rule, const Field*>> keys;
    for (const Fault& fault : faults) {
        if (is_fault_of_a_value(fault)) {
            keys.emplace_back(fault.offset - block_offset, fault.rule, fault.field);
        }
    }
    std::ranges::sort(keys);
    return keys;
}

void require_plain_check(const Record& record, const Inventory& inventory) {
    std::vector<Fault> screened;
    if (!check_record(record, screened)) {
        return;
    }
    std::vector<Fault> singly;
    for (const Value& value : inventory.values) {
        check_value(value, singly);
    }
    require(value_faults_among(screened, record.block().offset) == value_faults_among(singly, 0),
            "the checker finds what checking each element finds");
    require(
        record.has(record.edition().rfs()) || plain_rules_among(screened) == check_plainly(record),
        "the checker finds what checking each item and presence rule finds");
}

void require_lookups_agree(const Record& record, const Inventory& inventory) {
    if (record.has(record.edition().rfs())) {
        return;  // An item may then be there twice, and a look-up finds only one.
    }
    std::map<const Field*, std::size_t> repetitions;
    for (const Value& value : inventory.values) {
        const auto found = record.get(value.field(), repetitions[&value.field()]++);
        require(found && found->bit() == value.bit(), "a look-up finds what the visitor is shown");
    }
}

void require_faithful_copy(const Record& record, const Inventory& inventory) {
    Buffer copy;
    const auto error = RecordBuilder(record.edition()).assign(record).append_to(copy);
    if (inventory.is_regular) {
        require(!error && std::ranges::equal(copy, record.octets()),
                "a copied record has the same octets");
    }
}

}  // namespace

void require(bool holds, std::string_view claim) {
    if (!holds) {
        throw BrokenInvariant("it does not hold that " + std::string(claim));
    }
}

const Catalog& built_in_definitions() {
    static const Catalog catalog;
    return catalog;
}

std::vector<const Edition*> editions_of(const Catalog& catalog, Category category) {
    std::vector<const Edition*> editions;
    for (const Version version : catalog.versions(category)) {
        editions.push_back(catalog.find(category, version));
    }
    if (const Edition* newest = catalog.newest(category)) {
        for (const Version expansion : catalog.expansions(category)) {
            if (expansion != newest->definition().expansion) {
                editions.push_back(catalog.find(category, newest->version(), expansion));
            }
        }
    }
    return editions;
}

std::span<const Record> sample_records() {
    static std::deque<Buffer> blocks;
    static const std::vector<Record> records = [] {
        std::vector<Record> drawn;
        std::mt19937_64 random(1);
        for (const int category : {1, 10, 11, 16, 21, 48}) {
            const Edition& edition =
                *built_in_definitions().newest(static_cast<Category>(category));
            for (const double density : {0.3, 1.0}) {
                RecordBuilder builder(edition);
                random_record(builder, random, {.density = density});
                require(!builder.append_block_to(blocks.emplace_back()), "a sample encodes");
                drawn.push_back(*RecordReader(edition, Block{blocks.back()}).next());
            }
        }
        return drawn;
    }();
    return records;
}

void require_valid_reading(const Edition& edition, const Block& block) {
    const std::uint64_t block_end = block.offset + block.octets.size();
    std::uint64_t next_offset = block.offset + block_header_size;
    std::size_t walked = 0;
    RecordReader records(edition, block);
    while (const Record* record = records.next()) {
        require(record->offset() == next_offset, "a record starts where the last one ended");
        next_offset += record->octets().size();
        ++walked;
        Inventory inventory;
        visit(*record, inventory);
        require_plain_check(*record, inventory);
        require_lookups_agree(*record, inventory);
        require_faithful_copy(*record, inventory);
    }
    require(records.fault() || next_offset == block_end, "octets are left only after a fault");

    std::vector<Fault> faults;
    require(check_block(edition, block, faults) <= walked, "the checker counts no phantom record");
    require(!records.fault() || !faults.empty(), "a block that cannot be walked does not pass");
    for (const Fault& fault : faults) {
        require(fault.offset >= block.offset && fault.offset <= block_end,
                "a fault lies in its block");
        require(!explain(fault).message().empty(), "a fault can be explained");
    }
}

void require_round_trip(const Catalog& catalog, const Edition& edition, const Block& block) {
    const Editions editions(catalog);
    Buffer encoded;
    JsonEncoder encoder(editions, [&](const Packet& packet) { append(encoded, packet.payload); });
    JsonFormat json;
    TextFormat text;
    Buffer decoded;
    const std::size_t start = begin_block(decoded, block.category());
    RecordReader records(edition, block);
    while (const Record* record = records.next()) {
        TextBuffer line;
        json.write({.packet = 1, .block = 1}, *record, line);
        encoder.add(line.text());
        text.write({}, *record, line);
        append(decoded, record->octets());
    }
    encoder.finish();
    const bool has_records = decoded.size() > block_header_size;
    require(!has_records || (end_block(decoded, start) && encoded == decoded),
            "what decodes encodes to the same octets");
}

}  // namespace northmark::fuzzing
