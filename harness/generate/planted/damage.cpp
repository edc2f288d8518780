#include "harness/generate/planted/damage.hpp"

#include <algorithm>

namespace northmark::generate_detail {
namespace {

constexpr std::byte fx_bit{1};

/// Replaces `size` octets at `at`, and makes LEN agree.
Buffer spliced(const Buffer& block, std::size_t at, std::size_t size, const Buffer& octets) {
    Buffer result;
    append(result, Bytes(block).first(at));
    append(result, octets);
    append(result, Bytes(block).subspan(at + size));
    return end_block(result, 0) ? result : block;
}

Buffer with_bits(Buffer block, std::size_t bit, unsigned width, std::uint64_t raw) {
    write_bits(block, bit, width, raw);
    return block;
}

/// Selects one more slot of the FX-extended indicator at `begin`, lengthening it as needed.
Buffer with_slot(const Buffer& block, std::size_t begin, std::size_t slot) {
    const std::size_t size = read_fx_indicator(block, begin).size;
    const Bytes old = Bytes(block).subspan(begin, size);
    Buffer indicator(old.begin(), old.end());
    while (indicator.size() <= slot / 7) {
        indicator.back() |= fx_bit;
        indicator.emplace_back();
    }
    indicator[slot / 7] |= std::byte{0x80} >> slot % 7;
    return spliced(block, begin, size, indicator);
}

std::optional<std::uint64_t> undefined_code(const Field& field) {
    if (field.content != Content::code || field.structure->codes.empty()) {
        return std::nullopt;
    }
    for (const Code& code : field.structure->codes) {
        if (code.last < low_bits(field.bits) && field.code(code.last + 1) == nullptr) {
            return code.last + 1;
        }
    }
    return field.code(0) == nullptr ? std::optional<std::uint64_t>(0) : std::nullopt;
}

struct WrongValue {
    std::uint64_t raw;
    unsigned width;  ///< From the field's first bit.
    const char* what;
};

std::vector<WrongValue> wrong_values(const Field& field) {
    if (field.shape == Shape::spare && field.bits != 0) {
        return {{1, 1, "a spare bit is set"}};
    }
    if (field.content == Content::icao || field.content == Content::ascii) {
        return {{27, field.character_bits(), "the first character is illegal"}};
    }
    std::vector<WrongValue> values;
    if (field.shape != Shape::element || field.bits > word_bits) {
        return values;
    }
    if (field.allowed.lowest > field.fitting.lowest) {
        values.push_back(
            {field.raw_of(field.allowed.lowest - 1), field.bits, "just under its limit"});
    }
    if (field.allowed.highest < field.fitting.highest) {
        values.push_back(
            {field.raw_of(field.allowed.highest + 1), field.bits, "just over its limit"});
    }
    if (const auto code = undefined_code(field)) {
        values.push_back({*code, field.bits, "an undefined code"});
    }
    if (field.structure->fixed) {
        values.push_back({*field.structure->fixed ^ 1, field.bits, "not its fixed value"});
    }
    return values;
}

/// Keeps the length octet of an explicit item around `unit` in step with a change of size.
Buffer with_length_kept(Buffer changed, const Record& record, const Field& unit) {
    const Field& item = record.edition().items()[unit.item];
    if (item.shape == Shape::explicit_length && &item != &unit) {
        const Extent extent = record.locate(item);
        changed[extent.begin] =
            static_cast<std::byte>(extent.size + changed.size() - record.block().octets.size());
    }
    return changed;
}

DamagedBlocks damage_structure(const Record& record, const Buffer& block, const Field& unit) {
    const Extent extent = record.locate(unit);
    if (unit.shape == Shape::repetitive) {
        return {{spliced(block, extent.begin, extent.size, Buffer(1)), "REP is 0"}};
    }
    if (unit.shape == Shape::extended && unit.ends_with_fx) {
        const std::vector<std::uint32_t>& ends = unit.part_ends;
        const std::size_t last_part = ends.back() - (ends.size() > 1 ? ends[ends.size() - 2] : 0);
        Buffer longer = spliced(block, extent.end(), 0, Buffer(last_part));
        longer[extent.end() - 1] |= fx_bit;
        return {{longer, "a part follows the last that is defined"}};
    }
    if (unit.shape == Shape::compound) {
        const auto slot = static_cast<std::size_t>(std::countr_one(unit.defined_slots));
        const std::size_t fixed_slots = std::size_t{unit.structure->indicator_octets} * 8;
        const char* what = "an undefined subfield is selected";
        if (fixed_slots == 0) {
            return {{with_slot(block, extent.begin, slot), what}};
        }
        if (slot < fixed_slots) {
            return {{with_bits(block, std::size_t{extent.begin} * 8 + slot, 1, 1), what}};
        }
    }
    if (unit.shape == Shape::explicit_length) {
        Buffer padded = spliced(block, extent.end(), 0, Buffer(1));
        padded[extent.begin] = static_cast<std::byte>(extent.size + 1);
        return {{spliced(block, extent.begin, extent.size, Buffer(1)), "its length is 0"},
                {padded, "it is longer than its content"}};
    }
    return {};
}

void damage_uap_choice(const Record& record, const Buffer& block, DamagedBlocks& damaged) {
    const Field* selector = record.edition().uap_selector();
    if (selector == nullptr) {
        return;
    }
    const Extent extent = record.locate(*selector->unit);
    const std::size_t slot = record.uap_table().slot_of_item[selector->item];
    const Buffer without = spliced(block, extent.begin, extent.size, {});
    damaged.push_back({with_bits(without, (block_header_size + slot / 7) * 8 + slot % 7, 1, 0),
                       "the item that picks the UAP is absent"});
}

void damage_rfs(const Record& record, const Buffer& block, DamagedBlocks& damaged) {
    const UapTable& uap = record.uap_table();
    const std::size_t slot = uap.slot_of_item[rfs_item];
    if ((uap.items & bit_at(rfs_item)) == 0 || record.frns() >> slot != 0) {
        return;
    }
    const Buffer ended = spliced(block, block.size(), 0, {std::byte{1}, std::byte{0}});
    damaged.push_back({with_slot(ended, block_header_size, slot), "an RFS entry names FRN 0"});
}

}  // namespace

DamagedBlocks damage_framing(const Edition& edition, const Buffer& block, const Buffer& second,
                             std::optional<Category> unknown) {
    const Record record = record_in(edition, block);
    const std::size_t body = block.size() - block_header_size;
    const std::size_t fspec_end = block_header_size + record.fspec().size();
    Buffer padded = spliced(block, fspec_end, 0, Buffer(1));
    padded[fspec_end - 1] |= fx_bit;
    const auto spare_slot =
        static_cast<std::size_t>(std::countr_one(record.uap_table().defined_frns));
    const Bytes other_record = Bytes(second).subspan(block_header_size);

    DamagedBlocks damaged{
        {with_bits(block, 8, 16, block.size() + 1), "LEN runs past the datagram"},
        {with_bits(block, 8, 16, block_header_size - 1), "LEN is under 3"},
        {spliced(block, block_header_size, body, {}), "the block has no record"},
        {spliced(block, block_header_size, body, Buffer(1)), "the FSPEC selects nothing"},
        {with_slot(block, block_header_size, spare_slot),
         "the FSPEC selects an FRN without an item"},
        {spliced(block, block.size() - 1, 1, {}), "the last octet is missing"},
        {padded, "the FSPEC ends in a zero octet"},
        {spliced(block, block.size(), 0, Buffer(other_record.begin(), other_record.end())),
         "the block has a second record"},
    };
    if (unknown) {
        damaged.push_back(
            {with_bits(block, 0, 8, number_of(*unknown)), "the category has no definition"});
    }
    damage_uap_choice(record, block, damaged);
    damage_rfs(record, block, damaged);
    return damaged;
}

bool can_damage(const Field& field) {
    return field.shape == Shape::repetitive || field.shape == Shape::extended ||
           field.shape == Shape::compound || field.shape == Shape::explicit_length ||
           !wrong_values(field).empty();
}

DamagedBlocks damage_field(const Edition& edition, const Buffer& block, const Field& field) {
    const Record record = record_in(edition, block);
    const Extent extent = record.locate(*field.unit);
    if (!extent || (!field.is_unit() && field.end_octet > extent.size)) {
        return {};
    }
    DamagedBlocks damaged =
        field.is_unit() ? damage_structure(record, block, field) : DamagedBlocks();
    for (Damaged& one : damaged) {
        one.payload = with_length_kept(std::move(one.payload), record, field);
    }
    const std::size_t bit = std::size_t{extent.begin} * 8 + field.bit_offset;
    for (const WrongValue& value : wrong_values(field)) {
        damaged.push_back({with_bits(block, bit, value.width, value.raw), value.what});
    }
    return damaged;
}

DamagedBlocks damage_presence(const Edition& edition, const Buffer& block, const Field& unit,
                              ValidRecords& records) {
    const Record record = record_in(edition, block);
    RecordBuilder builder(edition);
    DamagedBlocks damaged;
    const auto propose = [&](const char* what) {
        Buffer changed;
        if (!builder.append_block_to(changed)) {
            damaged.push_back({changed, unit.path + what});
        }
    };
    if (record.has(unit)) {
        builder.assign(record).remove(unit);
        propose(" is left out");
    } else {
        records.add(builder.assign(record), unit);
        propose(" is put in");
    }
    builder.assign(record).remove(unit).add(unit.stride == 0 ? unit : unit.parts.front());
    propose(" is all zero");
    if (unit.shape == Shape::compound) {
        builder.assign(record);
        for (const Field& part : unit.parts) {
            if (part.shape != Shape::spare) {
                records.add(builder, part);
            }
        }
        propose(" has all its subfields");
    }
    return damaged;
}

}  // namespace northmark::generate_detail
