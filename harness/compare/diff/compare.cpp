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

    std::optional<ComparedRecord> operator()() {
        while (waiting_.empty()) {
            const Packet* packet = packets_->next();
            if (packet == nullptr) {
                return std::nullopt;
            }
            if (selection_.admits(*packet)) {
                take_records(*packet);
            }
        }
        ComparedRecord record = std::move(waiting_.front());
        waiting_.pop_front();
        return record;
    }

private:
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

    PacketSource* packets_;
    Editions* editions_;
    Selection selection_;
    std::deque<ComparedRecord> waiting_;
};

}  // namespace

RecordFeed records_to_compare(PacketSource& packets, Editions& editions, Selection selection) {
    return PacketRecordFeed(packets, editions, std::move(selection));
}

CompareResult compare_records(RecordFeed a, RecordFeed b, const CompareOptions& options) {
    diff_detail::Pairing pairing(std::move(a), std::move(b), options);
    while (true) {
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
