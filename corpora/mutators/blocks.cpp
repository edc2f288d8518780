#include <array>

#include "corpora/mutators/mutators.hpp"
#include "corpora/targets/invariants.hpp"
#include "northmark/codec/random_record.hpp"
#include "northmark/codec/record_reader.hpp"
#include "northmark/codec/visit.hpp"

namespace northmark::fuzzing {
namespace {

/// A block without its header. What cannot be walked stands as one last record.
struct BlockParts {
    const Edition* edition = nullptr;
    std::vector<Buffer> records;
};

const Edition* any_edition_of(Category category, Random& random) {
    const std::vector<const Edition*> editions = editions_of(built_in_definitions(), category);
    return editions.empty() ? nullptr : any_of(editions, random);
}

std::vector<BlockParts> take_apart(Bytes datagram, Random& random) {
    std::vector<BlockParts> parts;
    BlockReader blocks(datagram);
    while (const auto block = blocks.next()) {
        const Edition* edition = any_edition_of(block->category(), random);
        if (edition == nullptr) {
            continue;
        }
        std::vector<Buffer>& records = parts.emplace_back(BlockParts{edition}).records;
        Bytes rest = block->octets.subspan(block_header_size);
        RecordReader reader(*edition, *block);
        while (const Record* record = reader.next()) {
            records.emplace_back(record->octets().begin(), record->octets().end());
            rest = rest.subspan(record->octets().size());
        }
        if (!rest.empty() || records.empty()) {
            records.emplace_back(rest.begin(), rest.end());
        }
    }
    return parts;
}

Buffer put_together(const BlockParts& parts) {
    Buffer block;
    const std::size_t start = begin_block(block, parts.edition->category());
    for (const Buffer& record : parts.records) {
        append(block, record);
    }
    return end_block(block, start) ? block : Buffer{};
}

RandomOptions any_options(Random& random) {
    constexpr std::array densities{0.1, 0.3, 0.6, 1.0};
    return {.values = static_cast<RandomOptions::Values>(random() % 4),
            .density = any_of(densities, random)};
}

Buffer fresh_record(const Edition& edition, Random& random) {
    RecordBuilder builder(edition);
    random_record(builder, random, any_options(random));
    Buffer record;
    return builder.append_to(record) ? Buffer{} : record;
}

/// Takes an item out, draws it anew, or moves it to the RFS field, with the FSPEC to match.
Buffer with_an_item_changed(const Record& record, Random& random) {
    RecordBuilder builder(record.edition());
    builder.assign(record);
    const std::span<const Field> items = record.edition().items();
    const Field& item = any_of(items, random);
    builder.remove(item);
    if (!record.has(item) || random() % 2 == 0) {
        std::vector<Assignment> assignments;
        fill_randomly(builder, item, random, any_options(random), assignments);
        if (random() % 4 == 0) {
            builder.move_to_rfs(item);
        }
    }
    Buffer changed;
    return builder.append_to(changed) ? Buffer(record.octets().begin(), record.octets().end())
                                      : changed;
}

/// Puts one element on, or just past, an end of its range.
Buffer with_a_value_changed(const Record& record, Random& random) {
    Buffer block(record.block().octets.begin(), record.block().octets.end());
    std::vector<Value> values;
    for_each_value(record, [&](const Value& value) {
        if (value.field().bits <= word_bits) {
            values.push_back(value);
        }
    });
    if (!values.empty()) {
        const Value& value = any_of(values, random);
        const CountRange allowed = value.field().allowed;
        const std::array ends{allowed.lowest, allowed.highest, std::int64_t{0}};
        const std::uint64_t raw = value.field().raw_of(any_of(ends, random)) + random() % 3 - 1;
        std::ignore = overwrite(block, value, raw & value.field().raw_of(-1));
    }
    return {block.begin() + block_header_size, block.end()};
}

/// Aims at what steers the walk: FX bits, counts, lengths and indicators.
void damage(Buffer& record, Random& random) {
    const auto how = random() % 4;
    if (record.empty() || how == 0) {
        record.resize(random() % (record.size() + 2));
    } else if (how == 1) {
        any_of(record, random) ^= std::byte{1};
    } else if (how == 2) {
        any_of(record, random) = static_cast<std::byte>(random() % 4);
    } else {
        rearrange(record, random);
    }
}

void change_record(const Edition& edition, Buffer& octets, Random& random) {
    const Buffer block = put_together({&edition, {octets}});
    RecordReader reader(edition, Block{block});
    const Record* record = block.empty() ? nullptr : reader.next();
    const auto how = random() % 3;
    if (record == nullptr || how == 0) {
        damage(octets, random);
    } else {
        octets = (how == 1 ? with_an_item_changed : with_a_value_changed)(*record, random);
    }
}

}  // namespace

Buffer mutate_blocks(Bytes input, Random& random) {
    std::vector<BlockParts> blocks = take_apart(input, random);
    const auto how = random() % 10;
    if (blocks.empty() || how == 0) {
        const std::vector<Category> categories = built_in_definitions().categories();
        const Edition* edition = any_edition_of(any_of(categories, random), random);
        blocks = {{edition, {fresh_record(*edition, random)}}};
    } else if (how == 1) {
        rearrange(blocks, random);
    } else if (BlockParts& block = any_of(blocks, random); how == 2) {
        rearrange(block.records, random);
    } else if (how == 3) {
        any_of(block.records, random) = fresh_record(*block.edition, random);
    } else {
        change_record(*block.edition, any_of(block.records, random), random);
    }
    Buffer mutated;
    for (const BlockParts& block : blocks) {
        append(mutated, put_together(block));
    }
    return mutated;
}

}  // namespace northmark::fuzzing
