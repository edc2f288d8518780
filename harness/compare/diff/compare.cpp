#include "harness/compare/diff/compare.hpp"

#include <deque>

#include "harness/compare/diff/detail/pairing.hpp"
#include "harness/records/record_loop.hpp"

namespace northmark {
namespace {

class PacketRecordFeed {
public:
    PacketRecordFeed(PacketSource& packets, Editions& editions, Selection selection)
        : packets_(&packets), editions_(&editions), selection_(std::move(selection)) {}

    [[nodiscard]] bool is_between_packets() const { return waiting_.empty(); }

    /// The next that is selected, or null from the end on.
    const Packet* next_packet() {
        while (!has_ended_) {
            const Packet* packet = packets_->next();
            has_ended_ = packet == nullptr;
            if (packet != nullptr && selection_.admits(*packet)) {
                return packet;
            }
        }
        return nullptr;
    }

    std::optional<ComparedRecord> operator()() {
        while (waiting_.empty()) {
            const Packet* packet = next_packet();
            if (packet == nullptr) {
                return std::nullopt;
            }
            take_records(*packet);
        }
        ComparedRecord record = std::move(waiting_.front());
        waiting_.pop_front();
        return record;
    }

    /// Of a packet that both sides have.
    void count_as_same(const Packet& packet, diff_detail::Pairing& pairing) {
        const bool takes_all = selection_.admits_all_records();
        for_each_record(
            packet, *editions_,
            [&](const Record& record) {
                if (takes_all || selection_.admits(record)) {
                    pairing.count_same(true);
                }
            },
            [&](const Fault& /*fault*/, Category category, Bytes /*octets*/) {
                if (selection_.admits_damage(category, std::nullopt)) {
                    pairing.count_same(false);
                }
            });
    }

    void take_records(const Packet& packet) {
        const auto take = [&](const Record& record) {
            if (selection_.admits(record)) {
                waiting_.emplace_back(packet.number, record);
            }
        };
        const auto take_octets = [&](const Fault& /*fault*/, Category category, Bytes octets) {
            if (selection_.admits_damage(category, std::nullopt)) {
                const auto index =
                    static_cast<std::uint64_t>(octets.data() - packet.payload.data());
                waiting_.emplace_back(ComparedPlace{packet.number, packet.base_offset + index},
                                      category, octets);
            }
        };
        for_each_record(packet, *editions_, take, take_octets);
    }

private:
    PacketSource* packets_;
    Editions* editions_;
    Selection selection_;
    std::deque<ComparedRecord> waiting_;
    bool has_ended_ = false;
};

/// Counts packets for as long as both sides have the same, and leaves the first that differ
/// waiting.
void count_equal_packets(PacketRecordFeed& a, PacketRecordFeed& b, diff_detail::Pairing& pairing) {
    if (!a.is_between_packets() || !b.is_between_packets() || !pairing.a.is_empty() ||
        !pairing.b.is_empty()) {
        return;
    }
    const Packet* in_a = a.next_packet();
    const Packet* in_b = b.next_packet();
    for (; in_a != nullptr && in_b != nullptr && are_same_octets(in_a->payload, in_b->payload);
         in_a = a.next_packet(), in_b = b.next_packet()) {
        a.count_as_same(*in_a, pairing);
    }
    if (in_a != nullptr) {
        a.take_records(*in_a);
    }
    if (in_b != nullptr) {
        b.take_records(*in_b);
    }
}

}  // namespace

RecordFeed records_to_compare(PacketSource& packets, Editions& editions, Selection selection) {
    return PacketRecordFeed(packets, editions, std::move(selection));
}

CompareResult compare_records(PacketSource& a, PacketSource& b, Editions& editions,
                              const Selection& selection, const CompareOptions& options) {
    PacketRecordFeed feed_a(a, editions, selection);
    PacketRecordFeed feed_b(b, editions, selection);
    diff_detail::Pairing pairing(std::ref(feed_a), std::ref(feed_b), options);
    while (true) {
        count_equal_packets(feed_a, feed_b, pairing);
        if (pairing.pair_if_identical()) {
            continue;
        }
        if (pairing.a.front() == nullptr || pairing.b.front() == nullptr) {
            break;
        }
        (options.keys.empty() ? diff_detail::pair_next_by_order
                              : diff_detail::pair_next_by_key)(pairing);
    }
    return pairing.finish();
}

}  // namespace northmark
