#include "harness/bench/workload.hpp"

#include "northmark/codec/check.hpp"

namespace northmark::bench {
namespace {

/// 0 for a block that cannot be walked to its end.
std::uint64_t records_in(const Block& block, const Edition& edition) {
    std::uint64_t count = 0;
    return for_each_record(edition, block, [&](const Record&) { ++count; }).fault ? 0 : count;
}

}  // namespace

Workload::Workload(PacketSource& packets, Editions& editions, std::size_t limit) {
    while (const Packet* packet = packets.next()) {
        BlockReader blocks(packet->payload);
        while (const auto block = blocks.next()) {
            add(*block, editions.of(*block), limit);
        }
        blocks_left_out_ += blocks.fault() ? 1U : 0U;
    }
}

void Workload::add(const Block& block, const Edition* edition, std::size_t limit) {
    const std::uint64_t records = edition == nullptr ? 0 : records_in(block, *edition);
    if (records == 0) {
        ++blocks_left_out_;
        return;
    }
    whole_.records += records;
    whole_.octets += block.octets.size();
    if (octets_.size() >= limit) {
        return;
    }
    if (runs_.empty() || runs_.back().edition != edition) {
        runs_.push_back({edition, octets_.size()});
    }
    runs_.back().size += block.octets.size();
    append(octets_, block.octets);
    records_ += records;
}

}  // namespace northmark::bench
